// Placement on a pair with modes that feedback cannot move.
#pragma once

#include <functional>

#include "controllability/decomposition.hpp"
#include "placement/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// The shifts that remain once `fixed`, the fixed poles of `parts`, are taken from the request.
/// \throws UncontrollableError if the request does not hold them all.
std::vector<Shift> without_fixed_poles(const std::vector<Shift>& shifts,
                                       const std::vector<Complex>& fixed,
                                       const Decomposition& parts);

using PlaceControllable =
    std::function<Placement(MatrixView, MatrixView, const std::vector<Shift>&)>;

/// Runs `method` on the part of the pair that feedback moves, and leaves the rest alone.
Placement place_movable_part(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             const Decomposition& parts, const PlaceControllable& method);

}  // namespace polewright::detail
