// Pole placement through one input.
#pragma once

#include "placement/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Everything in a Placement but the request and the diagnostics. The arguments are valid, and `b`
/// has at most one column.
Placement place_single_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             PlaceOptions options);

}  // namespace polewright::detail
