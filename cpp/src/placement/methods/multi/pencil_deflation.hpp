// Placement for the pencil (A - B K, E) by orthogonal transformations alone: the last block of the
// generalized Schur form gets its poles, and is exchanged to the top (Varga, "On stabilization
// methods of descriptor systems").
#pragma once

#include "placement/problem/proposal.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

/// For a nonsingular E. Each pole of A goes to the nearest that is still open, so the gain is small
/// if A nearly has them. \throws ConvergenceError, ResultOverflowError
Proposal propose_on_pencil(MatrixView a, MatrixView e, MatrixView b,
                           const std::vector<Complex>& poles, const Interrupt& interrupt);

}  // namespace polewright::detail
