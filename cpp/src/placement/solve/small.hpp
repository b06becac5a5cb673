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

/// How far the poles may lie from the request for the lanes' own check to stand. Within that a loop
/// is met, and far from fragile. Nothing is allowed where the evaluator has more to consider: a
/// pole that is repeated, at the origin of its scale, unlike its conjugate, or unstable in a
/// declared discrete time. `request` has the shifts of `poles`.
void set_allowances(const std::vector<Complex>& poles, TimeBase time,
                    kernels::LaneRequest& request);

}  // namespace polewright::detail
