// The RQ sweep that finds the null space of [B, A - pole] for a pair in band form.
#pragma once

#include "kernels/span.hpp"

namespace polewright::kernels {
namespace {

/// Going up the rows, r columns span the null space of the rows done so far. Each row brings in one
/// more column, and a reflector turns all of the row onto that one, which then drops out. Above the
/// pencil are r rows of the identity over B, which end as the inputs' part of the null vectors.
template <bool IsComplex>
class NullSweep {
public:
    explicit NullSweep(const NullSpace& job) : job_(job), r_(job.inputs) {}

    double run() const {
        const Index k = job_.order;
        for (Index j = 0; j < r_; ++j) {
            fetch(k + j);
            for (Index i = 0; i < round_up(r_ + k); ++i) {
                *entry(i, j) = job_.column[i];
                if (IsComplex) entry(i, j)[lanes] = i == k + j && i >= r_ ? -job_.pole.imag : 0;
            }
        }
        double least_pivot = __builtin_inf();
        for (Index i = k - 1; i >= 0; --i) {
            const double pivot = eliminate(i);
            least_pivot = pivot < least_pivot ? pivot : least_pivot;
        }
        for (Index j = 0; j < r_; ++j) {
            for (Index i = 0; i < r_; ++i) {
                job_.input_part[2 * (i + (j * r_))] = *entry(i, j);
                job_.input_part[(2 * (i + (j * r_))) + 1] = IsComplex ? entry(i, j)[lanes] : 0;
            }
        }
        return least_pivot;
    }

private:
    static constexpr Index planes = IsComplex ? 2 : 1;

    /// One vector of rows is contiguous across all columns, each real part before its imaginary
    /// one.
    double* entry(Index i, Index j) const {
        return job_.window + (planes * ((round_down(i) * r_) + (j * lanes))) + (i % lanes);
    }

    /// The real part of column j of the pencil under its rows of the identity.
    void fetch(Index j) const {
        const Index rows = smaller(j + 1, job_.order);
        const double* const from =
            j < r_ ? job_.b + (j * job_.stride) : job_.a + ((j - r_) * job_.stride);
        double* const to = job_.column;
        for (Index i = 0; i < r_; ++i) to[i] = i == j ? 1 : 0;
        __builtin_memcpy(to + r_, from, static_cast<std::size_t>(rows) * sizeof(double));
        for (Index i = r_ + rows; i < round_up(r_ + rows); ++i) to[i] = 0;
        if (j >= r_) to[j] -= job_.pole.real;
        for (Index i = 0; j < r_ && i < rows; ++i) to[r_ + i] *= job_.input_scale;
    }

    double eliminate(Index row) const {
        fetch(row);
        double* const reflector = job_.reflectors + (row * 2 * (r_ + 1));
        double* const w = reflector + 2;
        const double pivot = job_.column[r_ + row];
        double squares = pivot * pivot;
        for (Index j = 0; j < r_; ++j) {
            w[2 * j] = *entry(r_ + row, j);
            w[(2 * j) + 1] = IsComplex ? entry(r_ + row, j)[lanes] : 0;
            squares += dot2(w[2 * j], w[2 * j], w[(2 * j) + 1], w[(2 * j) + 1]);
        }
        // Scaled so that the reflector is I - v v^H, with v = (head, conj(w)).
        const double norm = square_root(squares);
        const double head = pivot < 0 ? pivot - norm : pivot + norm;
        const double factor = squares < 0x1p-900 ? 0 : 1 / square_root(norm * magnitude(head));
        reflector[0] = head * factor;
        reflector[1] = 0;
        for (Index j = 0; j < 2 * r_; ++j) w[j] *= factor;

        // The rows of the identity stay zero until a column of B comes in.
        for (Index i = row < r_ ? 0 : round_down(r_); i < r_ + row; i += lanes) {
            Vector real = load(job_.column + i) * reflector[0];
            Vector imag{};
            if (IsComplex && row >= r_ && round_down(row) == i)
                imag[row - i] = -job_.pole.imag * reflector[0];
            reflect(entry(i, 0), w, real, imag);
        }
        return norm;
    }

    /// y <- y + W conj(w), then W <- W - y w', on one vector of rows.
    POLEWRIGHT_INLINE void reflect(double* block, const double* w, Vector real, Vector imag) const {
        Vector real_too{};
        Vector imag_too{};
        for (Index j = 0; j < r_; ++j) {
            const Vector x = load(block + (j * planes * lanes));
            real = mul_add(x, broadcast(w[2 * j]), real);
            if constexpr (IsComplex) {
                const Vector y = load(block + (j * planes * lanes) + lanes);
                real_too = mul_add(y, broadcast(w[(2 * j) + 1]), real_too);
                imag = mul_add(y, broadcast(w[2 * j]), imag);
                imag_too = mul_add(x, broadcast(w[(2 * j) + 1]), imag_too);
            }
        }
        real += real_too;
        imag -= imag_too;
        for (Index j = 0; j < r_; ++j) {
            double* const at = block + (j * planes * lanes);
            const Vector w_real = broadcast(w[2 * j]);
            Vector x = mul_add(-real, w_real, load(at));
            if constexpr (IsComplex) {
                const Vector w_imag = broadcast(w[(2 * j) + 1]);
                x = mul_add(imag, w_imag, x);
                store(at + lanes, mul_add(-real, w_imag, mul_add(-imag, w_real, load(at + lanes))));
            }
            store(at, x);
        }
    }

    const NullSpace& job_;
    Index r_;
};

inline double sweep_null_space(const NullSpace& job) {
    return job.pole.imag == 0 ? NullSweep<false>(job).run() : NullSweep<true>(job).run();
}

}  // namespace
}  // namespace polewright::kernels
