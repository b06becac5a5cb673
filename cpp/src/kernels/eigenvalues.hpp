// The eigenvalues of a Hessenberg matrix in double-double, which LAPACK lacks. Francis's double
// step is taken in its RQ form, so that it shares the sweeps' rotations: the bulge climbs, and
// eigenvalues split off at the top.
#pragma once

#include "kernels/rotation.hpp"

namespace polewright::kernels {
namespace {

class EigenvalueIteration {
public:
    using Scalar = DoubleDouble;

    explicit EigenvalueIteration(const SystemMatrix& system)
        : h_(system.matrix), n_(system.order), stride_(system.stride) {}

    bool run(Shift* values, Poll hook) const {
        // On a Jordan block the steps gain about a bit each until rounding splits it.
        constexpr int most_steps = 400;
        for (Index j = 0; j < n_; ++j) {
            for (Index i = j + 2; i < n_; ++i) set(i, j, {0});
        }
        int steps = 0;
        for (Index top = 0; top < n_;) {
            Index last = top;
            while (last + 1 < n_ && !is_negligible(last + 1, steps)) ++last;
            if (last + 1 < n_) set(last + 1, last, {0});
            if (last > top + 1) {
                if (++steps > most_steps) return false;
                double_step(top, last, steps % 10 == 0 ? steps / 10 : 0);
                continue;
            }
            if (last == top) {
                values[top] = {h(top, top).high, 0};
            } else {
                solve_block(top, values + top);
            }
            top = last + 1;
            steps = 0;
            poll(hook);
        }
        return true;
    }

private:
    Scalar h(Index i, Index j) const { return h_.get(i + (j * stride_)); }
    void set(Index i, Index j, Scalar x) const { h_.set(i + (j * stride_), x); }

    /// Beside its neighbours, which keeps small eigenvalues of a graded matrix; beside the whole
    /// matrix once that takes too long.
    bool is_negligible(Index k, int steps) const {
        const double beside = magnitude(h(k, k)) + magnitude(h(k - 1, k - 1));
        return magnitude(h(k, k - 1)) <= 0x1p-104 * (beside + (steps > 30 ? 1 : 0x1p-300));
    }

    void solve_block(Index k, Shift* values) const {
        const Scalar corner = h(k + 1, k + 1);
        const Scalar half = (h(k, k) - corner) * Scalar{0.5};
        const Scalar coupling = h(k, k + 1) * h(k + 1, k);
        const Scalar discriminant = mul_add(half, half, coupling);
        if (discriminant.high <= 0) {
            values[0] = {(corner + half).high, square_root(-discriminant.high)};
            values[1] = {values[0].real, -values[0].imag};
            return;
        }
        const Scalar root = square_root(discriminant);
        const Scalar far = half.high < 0 ? half - root : half + root;
        values[0] = {(corner + far).high, 0};
        values[1] = {(corner - (coupling / far)).high, 0};
    }

    /// The shifts are the eigenvalues of the leading 2 by 2 block. A `nudge` breaks a cycle.
    void double_step(Index top, Index p, int nudge) const {
        Scalar first = h(top, top);
        Scalar second = h(top + 1, top + 1);
        Scalar coupling = h(top, top + 1) * h(top + 1, top);
        if (nudge > 0) {
            const double size = magnitude(h(top + 1, top)) + magnitude(h(top + 2, top + 1));
            first = second = first + Scalar{size * (nudge % 2 == 0 ? 0.6 : -0.9)};
            coupling = Scalar{-0.3 * size * size};
        }
        const Scalar below = h(p, p - 1);
        Scalar row[3] = {below * h(p - 1, p - 2),
                         below * ((h(p - 1, p - 1) - first) + (h(p, p) - second)),
                         dot2(below, h(p - 1, p), h(p, p) - first, h(p, p) - second) - coupling};
        for (Index q = p - 2; q >= top; --q) {
            turn<2>(row, q, top, p);
            for (int k = 0; k < 3; ++k) row[k] = q - 1 + k < top ? Scalar{0} : h(q + 2, q - 1 + k);
        }
        turn<1>(row + 1, top, top, p);
    }

    /// The similarity on states q to q + Count that takes `row` to (0, ..., 0, r).
    template <int Count>
    void turn(Scalar* row, Index q, Index top, Index last) const {
        Rotation<Scalar> rotations[Count];
        annihilate<Count>(row, rotations);
        const Index cleared = q + Count + 1;
        rotate_columns<Count>(rotations, h_ + (q * stride_), stride_, round_down(top),
                              smaller(cleared, last) + 1);
        for (int k = 0; k < Count && cleared <= last; ++k) set(cleared, q + k, {0});
        rotate_rows<Count>(rotations, h_ + q, stride_, larger(q - 1, top), last + 1);
    }

    Span<Scalar> h_;
    Index n_;
    Index stride_;
};

inline bool extended_eigenvalues(const SystemMatrix& system, Shift* values, Poll hook) {
    return EigenvalueIteration(system).run(values, hook);
}

}  // namespace
}  // namespace polewright::kernels
