// The pipeline for one small single-input system, in a single call of the lanes' kernel.
#pragma once

#include "placement/judge/check.hpp"
#include "placement/problem/proposal.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

/// Empty if the system is unusual in any way. With `options.check`, the proposal has its
/// diagnostics if the lanes' check settles them. `shifts` are those of `poles`.
std::optional<Proposal> place_small(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                                    const std::vector<Shift>& shifts, TimeBase time,
                                    const PlaceOptions& options);

/// The same check for a gain from any source. Empty unless it settles.
std::optional<Diagnostics> check_small(const Loop& loop, const std::vector<Complex>& poles,
                                       TimeBase time);

}  // namespace polewright::detail
