// Placement for the pencil (A - B K, E) by orthogonal transformations alone: the last block of the
// generalized Schur form gets its poles, and is exchanged to the top (Varga, "On stabilization
// methods of descriptor systems").
#pragma once

#include "placement/problem/request.hpp"

namespace polewright::detail {

struct PencilGain {
    Matrix gain;
    /// The weakest action of B on a block, relative to its norm.
    double least_pivot = infinity;
};

/// For a balanced pencil with a regular E. Each pole of A goes to the nearest that is still open,
/// so the gain is small if A nearly has them. \throws ConvergenceError
PencilGain place_on_pencil(Matrix a, Matrix e, const Matrix& b, std::vector<Shift> shifts,
                           const Interrupt& interrupt);

}  // namespace polewright::detail
