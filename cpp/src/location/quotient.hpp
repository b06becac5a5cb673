// F^-1 G as computed, with a bound on its distance from the quotient of the exact F and G.
#pragma once

#include "core/rounding.hpp"
#include "lapack/lapack.hpp"
#include "reduction/descriptor.hpp"

namespace polewright::detail {

/// A matrix whose exact entries may differ from `value` by a small multiple of `sizes`.
template <class T>
struct UncertainMatrix {
    BasicMatrix<T> value;
    Matrix sizes;

    explicit UncertainMatrix(BasicMatrix<T> m)
        : value(std::move(m)), sizes(absolute_entries(value)) {
        for (Index k = 0; k < sizes.rows() * sizes.cols(); ++k) sizes.data()[k] += underflow_bound;
    }

    void add(T factor, const UncertainMatrix& other) {
        for (Index k = 0; k < sizes.rows() * sizes.cols(); ++k) {
            value.data()[k] += factor * other.value.data()[k];
            sizes.data()[k] += std::abs(factor) * other.sizes.data()[k];
        }
    }
};

/// With X near F^-1 and M near F^-1 G, the error of M is (X F)^-1 X (G - F M). These bound
/// |X (G - F M)| and |X F - I| entry by entry, and so serve in any units of the states.
struct QuotientError {
    Matrix residual;
    Matrix defect;
};

/// Overwrites G with F^-1 G. Empty if that or a bound is not finite.
template <class T>
std::optional<QuotientError> divide(UncertainMatrix<T>& g, UncertainMatrix<T> f, double uncertainty,
                                    const Interrupt& interrupt) {
    const Index n = f.value.rows();
    BasicMatrix<T> residual = g.value;
    BasicMatrix<T> x = f.value;
    if (!lapack::solve(x, g.value)) return {};
    BasicMatrix<T> defect = f.value;
    x = BasicMatrix<T>(n, n);
    add_to_diagonal(x, T(1));
    lapack::solve(defect, x);
    if (interrupt) interrupt();
    lapack::update(T(-1), {f.value}, {g.value}, T(1), BasicBlock<T>(residual));
    defect = lapack::product<T>({x}, {f.value});
    add_to_diagonal(defect, T(-1));

    const double share = uncertainty + product_rounding(n + 1);
    const Matrix x_sizes = absolute_entries(x);
    Matrix terms = UncertainMatrix<T>(std::move(residual)).sizes;
    add_multiple(share, g.sizes, terms);
    lapack::multiply(share, f.sizes, absolute_entries(g.value), 1, terms);
    if (interrupt) interrupt();
    QuotientError error{UncertainMatrix<double>(lapack::product(x_sizes, terms)).sizes,
                        UncertainMatrix<T>(std::move(defect)).sizes};
    lapack::multiply(share, x_sizes, f.sizes, 1, error.defect);
    for (const MatrixView m :
         {as_doubles(g.value).view(), error.residual.view(), error.defect.view()}) {
        if (largest_entry(m) == infinity) return {};
    }
    return error;
}

}  // namespace polewright::detail
