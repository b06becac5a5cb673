// Placement through several inputs by orthogonal deflation (after Miminis and Paige, "A direct
// algorithm for pole assignment of time-invariant multi-input linear systems using state
// feedback"). Of the eigenvectors open to it, each step takes those that need the least gain.
#pragma once

#include "placement/methods/multi/jordan_plan.hpp"

namespace polewright::detail {

struct DeflatedGain {
    Matrix gain;  ///< Not finite if a step found no eigenvector.
    double least_pivot = infinity;
};

/// For a balanced pair with no more inputs than states. It takes O(n^3 m) operations, with a small
/// constant, and O(n^2) memory.
DeflatedGain place_by_deflation(MatrixView a, MatrixView b, const std::vector<Level>& levels,
                                const Interrupt& interrupt);

}  // namespace polewright::detail
