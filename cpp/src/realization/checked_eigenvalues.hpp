// Eigenvalues with an estimate of the error of each.
#pragma once

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// For each of `values`, which are all those of `a`, its residual det(A - z) over the product of
/// its distances to the others. That is Weierstrass's step, and about its error. The determinants
/// come from a reduction of their own, in O(n^2) operations each.
std::vector<double> eigenvalue_errors(const Matrix& a, const std::vector<Complex>& values,
                                      const Interrupt& interrupt);

}  // namespace polewright::detail
