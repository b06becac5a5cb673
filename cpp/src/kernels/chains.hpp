// The shifted Hessenberg solves and the final linear solve of Bru, Mas and Urbano, "An algorithm
// for the single-input pole assignment problem".
#pragma once

#include "kernels/products.hpp"

namespace polewright::kernels {
namespace {

template <class Scalar, int Parts>
class ChainSolver {
public:
    explicit ChainSolver(const Chain& chain)
        : chain_(chain),
          n_(chain.system.order),
          stride_(chain.system.stride),
          sums_(chain.scratch) {}

    double run() const {
        double cancellation = 0;
        for (Index k = 0; k < chain_.length; ++k) {
            const Span<Scalar> t = Span<Scalar>(chain_.columns) + (k * Parts * stride_);
            for (Index i = 0; i < Parts * stride_; i += lanes) {
                t.store(i, broadcast(Scalar{0}));
                sums_.store(i, broadcast(Scalar{0}));
            }
            // Row i of the right side is entry i + 1 of the member before.
            for (Index p = 0; k > 0 && p < Parts; ++p) {
                for (Index i = 0; i < n_; ++i)
                    sums_.set((p * stride_) + i, -t.get(((p - Parts) * stride_) + i + 1));
            }
            if (k == 0) t.set(n_, Scalar{1});
            chain_.exponents[k] = (k == 0 ? 0 : chain_.exponents[k - 1]) + substitute(t);
            if (k == 0) cancellation = first_row_cancellation(t);
            poll(chain_.poll);
        }
        return cancellation;
    }

private:
    Span<Scalar> column_of_h(Index j) const {
        return Span<Scalar>(chain_.system.matrix) + (j * stride_);
    }

    /// Row j of the system gives the entry before t_j, and the first row gives u. Returns the
    /// exponent taken out of the result.
    int substitute(Span<Scalar> t) const {
        const Scalar real{chain_.pole.real};
        const Scalar imag{chain_.pole.imag};
        // Copies, which the stores below cannot be feared to change.
        const Span<Scalar> sums = sums_;
        const Span<Scalar> last_sums = sums_ + ((Parts - 1) * stride_);
        int exponent = 0;
        for (Index j = n_ - 1; j >= 0; --j) {
            Scalar x[Parts];
            typename Span<Scalar>::Pack factors[Parts];
            for (int p = 0; p < Parts; ++p)
                factors[p] = broadcast(x[p] = t.get((p * stride_) + j + 1));
            // What a vector adds below row j falls on rows that are done with.
            const Span<Scalar> h = column_of_h(j);
            for (Index i = 0; i <= j; i += lanes) {
                const auto entries = h.load(i);
                sums.store(i, mul_add(factors[0], entries, sums.load(i)));
                if constexpr (Parts == 2)
                    last_sums.store(i, mul_add(factors[1], entries, last_sums.load(i)));
            }
            const Scalar link = j == 0 ? -column_of_h(-1).get(0) : column_of_h(j - 1).get(j);
            double size = 0;
            for (int p = 0; p < Parts; ++p) {
                Scalar rest = mul_add(real, x[p], -sums_.get((p * stride_) + j));
                if constexpr (Parts == 2) rest = mul_add(p == 0 ? -imag : imag, x[1 - p], rest);
                t.set((p * stride_) + j, rest / link);
                size += magnitude(t.get((p * stride_) + j));
            }
            if (size > 0x1p200 && size < __builtin_inf()) exponent += rescale(t, size);
        }
        double largest = 0;
        for (Index p = 0; p < Parts; ++p) {
            for (Index i = 1; i <= n_; ++i) {
                const double size = magnitude(t.get((p * stride_) + i));
                largest = size > largest ? size : largest;
            }
        }
        return largest > 0x1p-1000 && largest < __builtin_inf() ? exponent + rescale(t, largest)
                                                                : exponent;
    }

    int rescale(Span<Scalar> t, double size) const {
        const int exponent = __builtin_ilogb(size);
        const auto factor = broadcast(Scalar{scale_binary(1.0, -exponent)});
        for (Index i = 0; i < Parts * stride_; i += lanes) {
            t.store(i, t.load(i) * factor);
            sums_.store(i, sums_.load(i) * factor);
        }
        return exponent;
    }

    double first_row_cancellation(Span<Scalar> t) const {
        // H and t are normalized, and each entry of t may be off by the working precision.
        double terms = Span<Scalar>::extended ? 0x1p-52 : 1;
        double sum = 0;
        for (int p = 0; p < Parts; ++p) {
            const Span<Scalar> part = t + (p * stride_);
            terms += (magnitude(chain_.pole.real) + chain_.pole.imag) * magnitude(part.get(1));
            for (Index j = 0; j < n_; ++j)
                terms += magnitude(column_of_h(j).get(0)) * magnitude(part.get(j + 1));
            sum += magnitude(part.get(0)) * magnitude(column_of_h(-1).get(0));
        }
        return sum == 0 ? 0 : sum / terms;
    }

    const Chain& chain_;
    Index n_;
    Index stride_;
    Span<Scalar> sums_;
};

template <class Scalar>
double solve_chain(const Chain& chain) {
    return chain.pole.imag == 0 ? ChainSolver<Scalar, 1>(chain).run()
                                : ChainSolver<Scalar, 2>(chain).run();
}

/// Gaussian elimination with partial pivoting, on columns, from the last row up.
template <class Scalar>
void solve_for_gain(Array columns, Index order, Index stride, Array gain, Poll hook) {
    const auto column = [&](Index j) { return Span<Scalar>(columns) + (j * stride); };
    for (Index row = order; row > 1; --row) {
        const Span<Scalar> pivot = column(row - 1);
        Index best = row - 1;
        for (Index j = 0; j < row - 1; ++j) {
            if (magnitude(column(j).get(row)) > magnitude(column(best).get(row))) best = j;
        }
        for (Index i = 0; i <= row; i += lanes) {
            const auto entries = column(best).load(i);
            column(best).store(i, pivot.load(i));
            pivot.store(i, entries);
        }
        for (Index j = 0; j < row - 1; ++j) {
            add_multiple(-column(j).get(row) / pivot.get(row), pivot, column(j), 0, row);
        }
        poll(hook);
    }
    const Span<Scalar> g(gain);
    for (Index j = 0; j < order; ++j) {
        Scalar rest = column(j).get(0);
        for (Index i = 0; i < j; ++i) rest = mul_add(-g.get(i), column(j).get(i + 1), rest);
        g.set(j, rest / column(j).get(j + 1));
    }
}

}  // namespace
}  // namespace polewright::kernels
