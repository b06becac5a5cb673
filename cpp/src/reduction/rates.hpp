// How fast a system moves, as powers of two, from quantities that no change of units alters.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

constexpr int absent = -(1 << 29);  ///< The exponent of zero.

inline int exponent_or_absent(double x) { return x == 0 ? absent : exponent_of(x); }

/// That of the state's diagonal entry less `center` or, failing it, of its strongest coupling
/// there and back.
int rate_of_state(MatrixView a, Index state, double center = 0);

/// What most of the diagonal is near, as in a quickly sampled plant; zero if there is no such
/// value.
double common_diagonal(Block a, std::vector<double>& scratch);

/// A value that the whole diagonal and all of `poles` are near, or zero. The dynamics are then in
/// what is left, and subtracting it from each is exact.
double dominant_diagonal(MatrixView a, const std::vector<Complex>& poles = {});

/// Subtracts it from the diagonal. What is left of only its rounding is no rate, and becomes zero.
void remove_center(Block a, double center);

/// The median of the states' rates and the poles'. A chain of integrators has none, and takes the
/// mean of its entries. `center` is the common diagonal.
int typical_rate(Block a, const std::vector<Complex>& poles, double center,
                 std::vector<int>& scratch);

}  // namespace polewright::detail
