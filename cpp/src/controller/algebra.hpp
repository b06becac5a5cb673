// Small matrices as values, so that a block diagram can be written as its formulas.
#pragma once

#include <optional>

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "realization/wide.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {

inline Matrix operator*(const Matrix& a, const Matrix& b) { return lapack::product(a, b); }

inline Matrix operator*(double factor, Matrix a) {
    multiply_entries(Block(a), factor);
    return a;
}

inline Matrix operator+(Matrix a, const Matrix& b) {
    add_multiple(1, b, a);
    return a;
}

inline Matrix operator-(Matrix a, const Matrix& b) {
    add_multiple(-1, b, a);
    return a;
}

inline Matrix transpose(const Matrix& a) { return Matrix(a.view().transposed()); }

inline Matrix plus_identity(Matrix a, double shift) {
    add_to_diagonal(a, shift);
    return a;
}

inline Matrix rows_of(const Matrix& a, Index first, Index count) {
    return Matrix(part(a, first, 0, count, a.cols()));
}

inline Matrix rows_of(const Matrix& a, const std::vector<Index>& rows) {
    return submatrix(a, rows, first_indices(a.cols()));
}

inline Matrix columns_of(const Matrix& a, Index first, Index count) {
    return Matrix(part(a, 0, first, a.rows(), count));
}

/// The matrix that takes `count` entries, from `first` on, out of a vector of length `size`.
inline Matrix selector(Index first, Index count, Index size) {
    Matrix rows(count, size);
    for (Index i = 0; i < count; ++i) rows(i, first + i) = 1;
    return rows;
}

/// M^-1 X, refined and in any units. Empty if M is singular to rounding.
inline std::optional<Matrix> left_divide(const Matrix& m, const Matrix& x) {
    if (m.rows() == 0 || x.cols() == 0) return x;
    if (is_singular_to_rounding(m)) return {};
    const PencilUnits units({}, m, 1);
    Wide result(x);
    result.rescale(units.rows, {});
    result = wide_quotient(units.of(m), result, {});
    std::vector<int> back = units.columns;
    for (int& unit : back) unit = -unit;
    result.rescale(back, {});
    return result.high;
}

}  // namespace polewright::detail
