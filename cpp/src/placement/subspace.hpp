// Placement on a left invariant subspace that was found elsewhere.
#pragma once

#include "placement/problem/selection.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Moves those of its modes that `wish` selects. The diagnostics are those of the projected pair.
Placement place_on_subspace(const LeftSubspace& space, MatrixView b,
                            const std::vector<Complex>& poles, const Wish& wish,
                            PlaceOptions options);

}  // namespace polewright::detail
