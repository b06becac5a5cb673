// The gain, phase and delay margins of one input, from all its crossovers.
#pragma once

#include "frequency/response.hpp"

namespace polewright::detail {

/// `t` is L / (1 + L) for that input, with all other loops closed, and is stable. So the open loop
/// may have poles anywhere.
InputMargins margins_of_input(const Response& t);

}  // namespace polewright::detail
