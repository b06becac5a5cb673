// What the calls on frequency responses do with their arguments.
#pragma once

#include "frequency/response.hpp"

namespace polewright::detail {

/// A relative error above this brings a warning.
constexpr double doubtful_response = 1e-4;

/// It checks the system and the options, and returns the system with a whole D and without its E.
WideSystem standard_system(const SystemView& system, const FrequencyOptions& options);

/// `loop_margins` with only `stable`, `disk` and `disk_frequency`, at a third of the cost.
Margins disk_margin(const SystemView& loop, const FrequencyOptions& options);

}  // namespace polewright::detail
