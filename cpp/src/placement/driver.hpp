// The one pipeline behind every placement: read the problem, propose gains, judge them, answer.
// Methods only propose, and the judge only ranks; what is tried next is decided here.
#pragma once

#include "placement/judge/contest.hpp"
#include "placement/problem/selection.hpp"

namespace polewright::detail {

/// For valid arguments. `poles` has an entry for each state, or for each that feedback can move.
Placement place_all(const Task& task, const std::vector<Complex>& poles);

/// The same for the modes that `wish` selects.
Placement place_some(const Task& task, const std::vector<Complex>& poles, const Wish& wish);

/// The contest's answer, with the poles that are `fixed`, and remarks on the request.
Placement conclude(Contest& contest, std::vector<Complex> fixed, const std::vector<Complex>& given,
                   const std::vector<Complex>& left_out, TimeBase time);

/// The fixed poles as they are requested on the user's behalf.
std::vector<Complex> clean_fixed_poles(const Decomposition& verdict,
                                       const std::vector<Complex>& request,
                                       const Interrupt& interrupt);

}  // namespace polewright::detail
