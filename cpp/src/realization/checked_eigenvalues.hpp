// What det(A - z) says of supposed eigenvalues, in O(n^2) operations for each.
#pragma once

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// For each of `values`, which are all those of `a`, its residual det(A - z) over the product of
/// its distances to the others. That is Weierstrass's step, and about its error. The determinants
/// come from a reduction of their own.
std::vector<double> eigenvalue_errors(const Matrix& a, const std::vector<Complex>& values,
                                      const Interrupt& interrupt);

/// Whether a change of `a` by `tol` times its largest entry could make one of `points` an
/// eigenvalue. It errs towards yes.
bool may_have_eigenvalue(Matrix a, const std::vector<Complex>& points, double tol,
                         const Interrupt& interrupt);

}  // namespace polewright::detail
