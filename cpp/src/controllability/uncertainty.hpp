// How far rounding may have moved computed eigenvalues.
#pragma once

#include <utility>

#include "core/block.hpp"

namespace polewright::detail {

using UncertainPoles = std::vector<std::pair<Complex, double>>;

/// The eigenvalues of `block`, and how far changes of size `noise` move each, all times 2^exponent.
/// Trying such changes also serves for a Jordan block, where a condition number says nothing.
UncertainPoles try_noise(MatrixView block, double noise, int exponent);

/// For the same eigenvalue computed in another way; zero if it is none of those known.
double uncertainty_of(Complex pole, const UncertainPoles& known);

}  // namespace polewright::detail
