// Local minima of sigma(z), which bound the distance from above.
#pragma once

#include <functional>

#include "distance/pencil.hpp"

namespace polewright::detail {

/// Descends from `start` by BFGS until the steps gain no more than `noise`. `evaluate` returns a
/// sample with an infinite value when it may not be called again.
Sample descend(const std::function<Sample(Complex)>& evaluate, Complex start, double noise);

}  // namespace polewright::detail
