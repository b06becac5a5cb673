// What a gain on the outputs achieves, on the user's own matrices.
#pragma once

#include "placement/judge/check.hpp"
#include "placement/problem/output_plant.hpp"
#include "polewright/region.hpp"

namespace polewright::detail {

/// The gain on the states that closes the same loop. \throws ResultOverflowError
Matrix gain_on_states(const PlantView& plant, MatrixView gain);

/// Whether the proved count puts every pole of the loop in all of `regions`. The loop is formed in
/// double-double, so that its rounding is within what the proof allows for.
bool is_proved_inside(const PlantView& plant, MatrixView gain, const std::vector<Region>& regions,
                      const Interrupt& interrupt);

/// The poles of the loop, in double-double if `is_delicate` and that can be done.
std::vector<Complex> poles_of(const Loop& loop, bool is_delicate, const Interrupt& interrupt);

}  // namespace polewright::detail
