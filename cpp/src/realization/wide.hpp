// Matrices of double-doubles as values, for changes of basis that must lose nothing.
#pragma once

#include "core/extended.hpp"

namespace polewright::detail {

/// `high` + `low`, where `high` is that sum rounded. An empty `low` is zero.
struct Wide {
    Matrix high;
    Matrix low;

    Wide() = default;
    explicit Wide(Matrix leading, Matrix trailing = Matrix())
        : high(std::move(leading)), low(std::move(trailing)) {}
    explicit Wide(const Extended& m) : high(m.leading().view()), low(m.trailing().view()) {}

    Index rows() const { return high.rows(); }
    Index cols() const { return high.cols(); }
    Extended extended() const;
    Wide transposed() const;

    /// Entry (i, j) times 2^(`columns`[j] - `rows`[i] + `exponent`). An empty list counts as zeros.
    void rescale(const std::vector<int>& rows, const std::vector<int>& columns, int exponent = 0);
    void shift_diagonal(double shift);
};

/// C + `sign` A B.
Wide plus_product(const Wide& c, double sign, const Wide& a, const Wide& b,
                  const Interrupt& interrupt);
Wide wide_product(const Wide& a, const Wide& b, const Interrupt& interrupt);
/// Y + `factor` X.
Wide plus_multiple(const Wide& y, double factor, const Wide& x);
/// M^-1 X, by iterative refinement, for an M that is not singular to working precision.
Wide wide_quotient(const Matrix& m, const Wide& x, const Interrupt& interrupt);
/// (A, B) <- E^-1 (A, B), for such an E in any units. \throws ResultOverflowError
void divide_by_descriptor(MatrixView e, Wide& a, Wide& b, const Interrupt& interrupt);
/// X over the only entry of `divisor`.
Wide divided_by(const Wide& x, const Wide& divisor);

}  // namespace polewright::detail
