// Placement that the user guides with a gain, or with eigenvectors, to come near to.
#pragma once

#include "placement/judge/contest.hpp"

namespace polewright::detail {

/// The nearest gain to K0 is K0 plus the least gain for the loop that K0 closes.
Placement place_near(const Task& task, const std::vector<Complex>& poles);

Placement place_with_eigenvectors(const Task& task, const std::vector<Complex>& poles);

}  // namespace polewright::detail
