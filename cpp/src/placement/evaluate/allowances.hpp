// How far the poles of a small loop may lie from the request for the lanes' own check to stand.
#pragma once

#include "kernels/kernels.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {

/// `request` has the shifts of `poles`. Within the allowances a loop is met, and far from fragile.
/// Nothing is allowed where the evaluator has more to consider: a pole that is repeated, at the
/// origin of its scale, unlike its conjugate, or unstable in a declared discrete time.
void set_allowances(const std::vector<Complex>& poles, TimeBase time,
                    kernels::LaneRequest& request);

/// The poles that the lanes found for the shifts, in the order of `poles`.
std::vector<Complex> in_requested_order(const std::vector<Complex>& poles,
                                        const kernels::LaneRequest& request,
                                        const kernels::Shift* found);

}  // namespace polewright::detail
