// What a gain that is interpolated between two designs achieves.
#pragma once

#include "placement/problem/problem.hpp"

namespace polewright::detail {

struct Midpoint {
    /// Of the worst pole, or the mean of a repeated one.
    double error = 0;
    /// Empty, or the fault, as the end of a sentence that begins by naming the two designs.
    std::string warning;
};

/// The plant, the gain and the request are each taken halfway between theirs.
Midpoint evaluate_midpoint(const Design& first, const Design& second, TimeBase time,
                           const Interrupt& interrupt);

}  // namespace polewright::detail
