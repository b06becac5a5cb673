// How far relative errors in the entries of a loop move its poles, to first order.
//
// An error E moves the mean of a cluster of k poles with spectral projector P by trace(P E) / k.
// That is linear in the errors of the entries, so its variance is a sum of squares over them.
#pragma once

#include "placement/problem/problem.hpp"

namespace polewright::detail {

/// Infinite if poles that were requested apart coincide in the loop.
double fragility_of(const Loop& loop, const std::vector<Complex>& poles, TimeBase time,
                    const Interrupt& interrupt);

/// The same for the problem's loop, with errors in C and D too.
double fragility_of(const Problem& problem, MatrixView gain, const std::vector<Complex>& poles,
                    TimeBase time);

}  // namespace polewright::detail
