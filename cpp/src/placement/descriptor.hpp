// Placement for E x' = A x + B u, with E in the options. For an observer it is not yet transposed.
#pragma once

#include "placement/judge/contest.hpp"
#include "placement/problem/selection.hpp"

namespace polewright::detail {

Placement place_all_of_pencil(const Task& task, const std::vector<Complex>& poles);

Placement place_some_of_pencil(const Task& task, const std::vector<Complex>& poles,
                               const Wish& wish);

}  // namespace polewright::detail
