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
            const double* const column = fetch(k + j);
            for (Index i = 0; i < round_up(r_ + k); ++i) {
                *entry(i, j) = column[i];
                if (IsComplex) entry(i, j)[lanes] = i == k + j && i >= r_ ? -job_.pole.imag : 0;
            }
        }
        double least_pivot = __builtin_inf();
        for (Index last = k - 1; last >= 0;) {
            // The rows that share a vector yield their reflectors, which then go up together.
            const Index block = round_down(r_ + last);
            const Index first = larger(block - r_, 0);
            for (Index row = last; row >= first; --row) {
                const double pivot = make_reflector(row);
                least_pivot = pivot < least_pivot ? pivot : least_pivot;
                reflect(block, row, row);
            }
            // The rows of the identity stay zero until a column of B comes in.
            for (Index i = first < r_ ? 0 : round_down(r_); i < block; i += lanes)
                reflect(i, last, first);
            last = first - 1;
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

    double* column_of(Index j) const {
        return job_.columns + (j % lanes * round_up(r_ + job_.order));
    }
    double* reflector_of(Index row) const { return job_.reflectors + (row * 2 * (r_ + 1)); }

    /// The real part of column j of the pencil under its rows of the identity.
    const double* fetch(Index j) const {
        const Index rows = smaller(j + 1, job_.order);
        const double* const from =
            j < r_ ? job_.b + (j * job_.stride) : job_.a + ((j - r_) * job_.stride);
        double* const to = column_of(j);
        for (Index i = 0; i < r_; ++i) to[i] = i == j ? 1 : 0;
        __builtin_memcpy(to + r_, from, static_cast<std::size_t>(rows) * sizeof(double));
        for (Index i = r_ + rows; i < round_up(r_ + rows); ++i) to[i] = 0;
        if (j >= r_) to[j] -= job_.pole.real;
        for (Index i = 0; j < r_ && i < rows; ++i) to[r_ + i] *= job_.input_scale;
        return to;
    }

    double make_reflector(Index row) const {
        double* const reflector = reflector_of(row);
        double* const w = reflector + 2;
        const double pivot = fetch(row)[r_ + row];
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
        return norm;
    }

    struct ComplexVector {
        Vector real;
        Vector imag;
    };

    /// Applies the reflectors of rows `last` down to `first` to the vector of rows that starts at
    /// i. Each is y = head p + W conj(w) for the incoming column p, then W <- W - y w'. The second
    /// half of one shares its pass over W with the first half of the next.
    void reflect(Index i, Index last, Index first) const {
        ComplexVector y = pass<false, true>(i, {Vector{}, Vector{}}, last + 1);
        for (Index row = last; row > first; --row) y = pass<true, true>(i, y, row);
        pass<true, false>(i, y, first);
    }

    template <bool Finish, bool Begin>
    POLEWRIGHT_INLINE ComplexVector pass(Index i, ComplexVector y, Index row) const {
        const double* const w = reflector_of(Finish ? row : row - 1) + 2;
        const double* const next = reflector_of(Begin ? row - 1 : row) + 2;
        ComplexVector sum{Vector{}, Vector{}};
        ComplexVector crossed = sum;
        if constexpr (Begin) {
            sum.real = load(column_of(row - 1) + i) * next[-2];
            if (IsComplex && row > r_ && round_down(row - 1) == i)
                sum.imag[row - 1 - i] = -job_.pole.imag * next[-2];
        }
        double* at = entry(i, 0);
        for (Index j = 0, end = 2 * r_; j < end; j += 2, at += planes * lanes) {
            Vector real = load(at);
            Vector imag = IsComplex ? load(at + lanes) : Vector{};
            if constexpr (Finish) {
                const Vector w_real = broadcast(w[j]);
                real = mul_add(-y.real, w_real, real);
                if constexpr (IsComplex) {
                    const Vector w_imag = broadcast(w[j + 1]);
                    real = mul_add(y.imag, w_imag, real);
                    imag = mul_add(-y.real, w_imag, mul_add(-y.imag, w_real, imag));
                    store(at + lanes, imag);
                }
                store(at, real);
            }
            if constexpr (Begin) {
                const Vector next_real = broadcast(next[j]);
                sum.real = mul_add(real, next_real, sum.real);
                if constexpr (IsComplex) {
                    const Vector next_imag = broadcast(next[j + 1]);
                    sum.imag = mul_add(imag, next_real, sum.imag);
                    crossed.real = mul_add(imag, next_imag, crossed.real);
                    crossed.imag = mul_add(real, next_imag, crossed.imag);
                }
            }
        }
        return {sum.real + crossed.real, sum.imag - crossed.imag};
    }

    const NullSpace& job_;
    Index r_;
};

inline double sweep_null_space(const NullSpace& job) {
    return job.pole.imag == 0 ? NullSweep<false>(job).run() : NullSweep<true>(job).run();
}

/// Each lane carries one vector's coefficients down through the reflectors.
inline void combine_null_vectors(const double* reflectors, Index order, Index inputs,
                                 const double* coefficients, Index count, double* vectors,
                                 double* scratch) {
    const Index length = 2 * (inputs + order);
    for (Index first = 0; first < count; first += lanes) {
        const Index used = smaller(count - first, lanes);
        const Span<double> out({vectors + (first * length), nullptr});
        for (Index e = 0; e < 2 * inputs * lanes; ++e) {
            scratch[e] = e % lanes < used
                             ? coefficients[((first + (e % lanes)) * 2 * inputs) + (e / lanes)]
                             : 0;
        }
        for (Index i = 0; i < order; ++i) {
            const double* const reflector = reflectors + (i * 2 * (inputs + 1));
            const double* const w = reflector + 2;
            Vector real{};
            Vector imag{};
            for (Index j = 0; j < 2 * inputs; j += 2) {
                const Vector x = load(scratch + (j * lanes));
                const Vector y = load(scratch + ((j + 1) * lanes));
                real += dot2(broadcast(w[j]), x, broadcast(-w[j + 1]), y);
                imag += dot2(broadcast(w[j]), y, broadcast(w[j + 1]), x);
            }
            for (Index j = 0; j < 2 * inputs; j += 2) {
                double* const at = scratch + (j * lanes);
                store(at, load(at) - dot2(real, broadcast(w[j]), imag, broadcast(w[j + 1])));
                store(at + lanes,
                      load(at + lanes) - dot2(imag, broadcast(w[j]), -real, broadcast(w[j + 1])));
            }
            (out + (2 * i)).scatter(length, used, real * -reflector[0]);
            (out + ((2 * i) + 1)).scatter(length, used, imag * -reflector[0]);
        }
        for (Index j = 0; j < 2 * inputs; ++j)
            (out + ((2 * order) + j)).scatter(length, used, load(scratch + (j * lanes)));
    }
}

}  // namespace
}  // namespace polewright::kernels
