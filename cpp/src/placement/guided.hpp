// Placement that the user guides with a gain or eigenvectors to come near to, or with a pattern.
#pragma once

#include "placement/judge/contest.hpp"

namespace polewright::detail {

/// `place_all`, unless the options guide it.
Placement place_whole(const Task& task, const std::vector<Complex>& poles);

}  // namespace polewright::detail
