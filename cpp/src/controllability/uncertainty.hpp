// How far rounding may have moved computed eigenvalues.
#pragma once

#include <utility>

#include "core/block.hpp"

namespace polewright::detail {

using UncertainPoles = std::vector<std::pair<Complex, double>>;

/// How far changes of size `noise`, and `on_diagonal` more there, move each of `poles`, the
/// eigenvalues of `block`. Trying such
/// changes also serves for a Jordan block, where a condition number says nothing.
std::vector<double> spread_under_noise(MatrixView block, const std::vector<Complex>& poles,
                                       double noise, double on_diagonal = 0);

/// The eigenvalues of `block` with those spreads, all times 2^exponent.
UncertainPoles try_noise(MatrixView block, double noise, int exponent);

/// For messages: a real or imaginary part that is within `uncertainty` of zero is zero.
inline Complex without_rounding(Complex pole, double uncertainty) {
    const auto clean = [=](double x) { return std::abs(x) <= uncertainty ? 0 : x; };
    return {clean(pole.real()), clean(pole.imag())};
}

/// For the same eigenvalue computed in another way; zero if it is none of those known.
double uncertainty_of(Complex pole, const UncertainPoles& known);

}  // namespace polewright::detail
