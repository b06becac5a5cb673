// Upper bounds on norms and on the rounding of matrix products.
#pragma once

#include "core/entries.hpp"

namespace polewright::detail {

/// Covers the rounding of the bounds themselves, at any order up to `max_order`.
constexpr double bound_margin = 1 + 0x1p-16;
/// Covers every underflow, in a matrix scaled to norm near 1. Its square does not underflow.
constexpr double underflow_bound = 0x1p-480;

/// A computed product, real or complex, with inner size k errs by at most this times |A| |B|
/// (Higham, "Accuracy and stability of numerical algorithms", sections 3.5 and 3.6).
inline double product_rounding(Index k) { return static_cast<double>(k + 4) * epsilon; }

/// At least the 2-norm of |M|, and so of M. Infinity if an entry is not finite, or is huge.
template <class T>
double norm_bound(BasicBlock<T> m) {
    std::vector<double> row_sums(m.rows);
    double squares = 0;
    double widest_column = 0;
    for (Index j = 0; j < m.cols; ++j) {
        double sum = 0;
        for (Index i = 0; i < m.rows; ++i) {
            const double square = std::norm(m(i, j));
            squares += square;
            sum += std::sqrt(square);
            row_sums[i] += std::sqrt(square);
        }
        widest_column = std::max(widest_column, sum);
    }
    if (!std::isfinite(squares)) return infinity;
    const double widest_row = *std::max_element(row_sums.begin(), row_sums.end());
    return (bound_margin * std::sqrt(std::min(squares, widest_row * widest_column))) +
           underflow_bound;
}

}  // namespace polewright::detail
