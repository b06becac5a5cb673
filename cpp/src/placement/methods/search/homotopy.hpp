// From a distant gain towards one that solves some pole equations.
//
// The determinants of the equations are the closed loop's polynomial at the roots, so Newton's
// direction for them leads its coefficients straight to the wanted ones, however each is scaled.
// Steps are cut so that they follow that path (Deuflhard, "Newton methods for nonlinear problems").
#pragma once

#include "placement/methods/search/pole_equations.hpp"

namespace polewright::detail {

/// For simple roots. It changes the entries of `gain` where `freedom` is not zero, calls `spend`
/// for each evaluation, and stops if that returns false. True if it ends within `tol` of a
/// solution, relatively.
bool follow_homotopy(const PoleEquations& equations, const Matrix& freedom, Matrix& gain,
                     const std::function<bool()>& spend, double tol = 1e-6);

}  // namespace polewright::detail
