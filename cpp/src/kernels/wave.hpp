// Applies a window's rotations to the matrix outside it, several sweeps to each pass through the
// registers (Van Zee, van de Geijn and Quintana-Orti, "Restructuring the tridiagonal and bidiagonal
// QR algorithms for performance").
#pragma once

#include "kernels/rotation.hpp"

namespace polewright::kernels {
namespace {

/// The rotations of `sweep_count` successive sweeps, at times from `first_time` down to
/// `last_time`.
struct Window {
    Index first_sweep;
    Index sweep_count;
    Index first_time;
    Index last_time;

    Index steps() const { return first_time - last_time + 1; }
    /// The states that these rotations act on are [begin, end).
    Index begin() const { return first_sweep + last_time - 1; }
    Index end() const { return first_sweep + sweep_count + first_time; }
};

template <class Scalar>
class Wave {
public:
    /// `large` says that there is enough to rotate to repay scaling and fetching ahead.
    Wave(const RotationStack<Scalar>& stack, const Window& window, Span<Scalar> scratch, bool large)
        : coefficients_(scratch),
          scales_(scratch + (2 * chain_sweeps * chain_stride)),
          panel_(scales_ + (2 * longest)),
          begin_(window.begin()),
          steps_(window.steps()),
          sweeps_((window.sweep_count + depth - 1) / depth * depth) {
        if constexpr (!extended) scaled_ = large && pack<true>(stack, window);
        if (!scaled_) pack<false>(stack, window);
    }

    /// Rotates the window's columns in rows [begin, end), both multiples of `lanes`.
    void apply_right(Span<Scalar> matrix, Index stride, Index begin, Index end) {
        const Span<Scalar> columns = matrix + (begin_ * stride);
        plan_fetches(width, width, length(), stride);
        Index i = begin;
        for (; i + width <= end; i += width) apply<height>(columns + i, stride, columns + i);
        for (; i < end; i += lanes) apply<1>(columns + i, stride, columns);
    }

    /// Rotates the window's rows in columns [begin, end), and in up to lanes - 1 columns after.
    void apply_left(Span<Scalar> matrix, Index stride, Index begin, Index end) {
        const Index top = round_down(begin_);
        const Index rows = round_up(begin_ + length()) - top;
        plan_fetches(width * stride, rows, width, stride);
        Index j = begin;
        for (; j + width <= end; j += width) {
            apply_transposed<height>(matrix + top + (j * stride), stride, rows);
        }
        for (; j < end; j += lanes) apply_transposed<1>(matrix + top + (j * stride), stride, rows);
    }

private:
    using Pack = typename Span<Scalar>::Pack;
    static constexpr bool extended = Span<Scalar>::extended;
    // A pass keeps depth + 1 columns of `height` vectors in registers.
    static constexpr int depth = extended ? 2 : 4;
    static constexpr int height = extended ? 1 : lanes == 8 ? 4 : 2;
    static constexpr Index width = height * lanes;
    static constexpr Index longest = chain_sweeps + chain_stride + (2 * max_lanes);
    static_assert(chain_sweeps % depth == 0 && width <= spare_columns);
    static_assert((2 * chain_sweeps * chain_stride) + ((2 + width) * longest) <= sweep_scratch);

    Index length() const { return sweeps_ + steps_; }

    /// Lists the cache lines of the next block, `rows` by `columns` at `offset` from the present
    /// one.
    /// Each step of a pass fetches one; fetching them in a burst would stall the arithmetic.
    void plan_fetches(Index offset, Index rows, Index columns, Index stride) {
        if (!scaled_) return;
        const Index steps = sweeps_ / depth * steps_;
        Index count = 0;
        for (Index j = 0; j < columns; ++j) {
            for (Index i = 0; i < rows && count < steps; i += max_lanes) {
                fetches_[count++] = offset + i + (j * stride);
            }
        }
        while (count < steps) fetches_[count++] = offset;
    }

    /// Lays the rotations out in the order of use. Scaled, each cosine is left in a diagonal factor
    /// that is applied once at the end, which halves the arithmetic (Gentleman, "Least squares
    /// computations by Givens transformations without square roots"). Every term keeps its relative
    /// accuracy, so the only risk is range; the result is false if the factors come near its limit.
    template <bool Scaled>
    bool pack(const RotationStack<Scalar>& stack, const Window& window) const {
        const Span<Scalar> scales = scales_;
        const Span<Scalar> inverses = scales_ + longest;
        for (Index i = 0; Scaled && i < length(); ++i) {
            scales.set(i, Scalar{1});
            inverses.set(i, Scalar{1});
        }
        for (Index k = 0; k < sweeps_; ++k) {
            const Index sweep = window.first_sweep + k;
            const Index latest = k < window.sweep_count ? stack.first_time(sweep) : 0;
            Span<Scalar> to = coefficients_ + (2 * ((k / depth * depth * steps_) + (k % depth)));
            Index i = k + steps_;
            Scalar second = Scaled ? scales.get(i) : Scalar{1};
            Scalar second_inverse = Scaled ? inverses.get(i) : Scalar{1};
            for (Index time = window.first_time; time >= window.last_time; --time, --i) {
                Rotation<Scalar> r{Scalar{1}, Scalar{0}};
                if (time <= latest) r = stack.get(sweep, time);
                if constexpr (Scaled) {
                    const double first = scales.get(i - 1);
                    if (magnitude(first * r.c) < 0x1p-900 || magnitude(second * r.c) < 0x1p-900) {
                        return false;
                    }
                    const double secant = 1 / r.c;
                    const double first_inverse = inverses.get(i - 1) * secant;
                    scales.set(i, second * r.c);
                    inverses.set(i, second_inverse * secant);
                    const Rotation<double> shear{-r.s * (second * first_inverse),
                                                 r.s * (first * (second_inverse * secant))};
                    second = first * r.c;
                    second_inverse = first_inverse;
                    r = shear;
                }
                to.set(0, r.c);
                to.set(1, r.s);
                to = to + (Index{2} * depth);
            }
            if constexpr (Scaled) {
                scales.set(i, second);
                inverses.set(i, second_inverse);
            }
        }
        return true;
    }

    /// Runs `depth` sweeps over x. Each hands the column it has finished to the sweep behind it.
    template <int Height, bool Scaled>
    POLEWRIGHT_INLINE void pass(Span<Scalar> x, Index stride, Span<Scalar> next,
                                Span<Scalar> origin, const Index* fetches) const {
        Pack held[depth][Height];
#pragma GCC unroll 16
        for (int e = 0; e < depth * Height; ++e) {
            held[e / Height][e % Height] =
                x.load(((steps_ + (e / Height)) * stride) + (e % Height * lanes));
        }
        for (Index i = steps_ - 1; i >= 0; --i, next = next + (Index{2} * depth)) {
            if constexpr (Scaled && Height > 1) origin.prefetch(*fetches++);
            Pack moving[Height];
#pragma GCC unroll 4
            for (int v = 0; v < Height; ++v) moving[v] = x.load((i * stride) + (v * lanes));
#pragma GCC unroll 4
            for (Index k = 0; k < depth; ++k) {
                const Rotation<Pack> r{broadcast(next.get(2 * k)),
                                       broadcast(next.get((2 * k) + 1))};
#pragma GCC unroll 4
                for (int v = 0; v < Height; ++v) {
                    Pack first = moving[v];
                    Pack second = held[k][v];
                    if constexpr (Scaled) {
                        first = mul_add(r.c, held[k][v], first);
                        second = mul_add(r.s, moving[v], second);
                    } else {
                        r(first, second);
                    }
                    held[k][v] = first;
                    moving[v] = second;
                }
            }
#pragma GCC unroll 4
            for (int v = 0; v < Height; ++v)
                x.store(((i + depth) * stride) + (v * lanes), moving[v]);
        }
#pragma GCC unroll 16
        for (int e = 0; e < depth * Height; ++e) {
            x.store((e / Height * stride) + (e % Height * lanes), held[e / Height][e % Height]);
        }
    }

    /// `origin` is where the block lies in the matrix.
    template <int Height>
    void apply(Span<Scalar> x, Index stride, Span<Scalar> origin) const {
        for (Index k = 0; k < sweeps_; k += depth) {
            const Span<Scalar> next = coefficients_ + (2 * k * steps_);
            const Index* const fetches = fetches_ + (k / depth * steps_);
            if (scaled_) {
                pass<Height, !extended>(x + (k * stride), stride, next, origin, fetches);
            } else {
                pass<Height, false>(x + (k * stride), stride, next, origin, fetches);
            }
        }
        for (Index j = 0; scaled_ && j < length(); ++j) {
            const Pack scale = broadcast(scales_.get(j));
            for (Index v = 0; v < Height; ++v) {
                x.store((j * stride) + (v * lanes), x.load((j * stride) + (v * lanes)) * scale);
            }
        }
    }

    /// Rows are not contiguous, so a few columns are turned into a panel, rotated and turned back.
    template <int Height>
    void apply_transposed(Span<Scalar> block, Index stride, Index rows) const {
        constexpr Index across = Height * lanes;
        for (Index j = 0; j < across; j += lanes) {
            for (Index i = 0; i < rows; i += lanes) {
                (block + i + (j * stride))
                    .transpose_tile(stride, panel_ + j + (i * across), across);
            }
        }
        apply<Height>(panel_ + (begin_ % lanes * across), across, block);
        for (Index j = 0; j < across; j += lanes) {
            for (Index i = 0; i < rows; i += lanes) {
                (panel_ + j + (i * across))
                    .transpose_tile(across, block + i + (j * stride), stride);
            }
        }
    }

    Span<Scalar> coefficients_;
    Span<Scalar> scales_;
    Span<Scalar> panel_;
    Index begin_;
    Index steps_;
    Index sweeps_;  // padded with sweeps that do nothing to a multiple of `depth`

    bool scaled_ = false;
    Index fetches_[chain_sweeps / depth * chain_stride];  // set by plan_fetches
};

}  // namespace
}  // namespace polewright::kernels
