// Pole placement through several inputs: chooses the method, and takes the pair to and from it.
#pragma once

#include "placement/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Everything in a Placement but the request and the diagnostics, for valid arguments.
Placement place_any_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                           const PlaceOptions& options);

}  // namespace polewright::detail
