// Pole placement through several inputs: chooses the method, and takes the pair to and from it.
#pragma once

#include "placement/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Whether a small column of B may be just an input in small units, or is a weak input.
enum class InputUnits : std::uint8_t { arbitrary, comparable };

/// Everything in a Placement but the request and the diagnostics, for valid arguments.
Placement place_any_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                           const PlaceOptions& options, InputUnits units = InputUnits::arbitrary);

}  // namespace polewright::detail
