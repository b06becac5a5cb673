// Factors of Gramians over a finite time, for any A.
#pragma once

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// The lower triangular L, with a diagonal that is not negative and no more columns than rows, for
/// which L L' = F F'.
Matrix triangular_factor(MatrixView f);

/// \throws ResultOverflowError
Matrix factor_over_time(Matrix a, const Matrix& b, double time, const Interrupt& interrupt);
Matrix factor_over_steps(const Matrix& a, const Matrix& b, Index steps, const Interrupt& interrupt);

}  // namespace polewright::detail
