// The fast path for one small single-input system, in a single call of the lanes' kernel.
#pragma once

#include "placement/problem/problem.hpp"
#include "placement/problem/proposal.hpp"

namespace polewright::detail {

/// Empty if the system is unusual in any way. With the check, the proposal has its diagnostics if
/// the lanes settle them.
std::optional<Proposal> place_small(const Problem& problem);

/// What `gain`, from any source, achieves for the problem's poles, with a warning if `warns`.
Diagnostics diagnose_gain(const Problem& problem, MatrixView gain, bool warns);

}  // namespace polewright::detail
