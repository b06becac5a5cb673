// Moves only the poles outside a region.
#pragma once

#include "polewright/placement.hpp"

namespace polewright::detail {

/// Everything in a Placement but the request and the diagnostics. `poles` may be of any length.
Placement place_outside(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const Region& keep, const PlaceOptions& options);

}  // namespace polewright::detail
