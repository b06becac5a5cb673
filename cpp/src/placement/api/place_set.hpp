// The entry point that `place_in_region` for a set shares with `tune_controller`.
#pragma once

#include "placement/problem/set_request.hpp"

namespace polewright::detail {

Placement place_set(const SetRequest& request, const std::vector<Region>& regions,
                    const FeedbackOptions& options);

}  // namespace polewright::detail
