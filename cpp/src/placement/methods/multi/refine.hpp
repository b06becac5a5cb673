// One Newton step on a gain, from a residual in double-double. It removes the errors that the
// reductions left in the poles, so that only the rounding of the gain remains.
#pragma once

#include "placement/methods/multi/jordan_plan.hpp"

namespace polewright::detail {

/// `vectors` are nearly the eigenvectors of A - B K for the diagonalizable plan `levels`, in real
/// form. The gain is left alone if they are too far off for a first-order step.
void refine_gain(MatrixView a, MatrixView b, const std::vector<Level>& levels, MatrixView vectors,
                 Block gain, const Interrupt& interrupt);

}  // namespace polewright::detail
