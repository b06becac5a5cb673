// Robust placement (the problem of Kautsky, Nichols and Van Dooren, "Robust pole assignment in
// linear state feedback"): each eigenvector is taken in its admissible subspace so that together
// they are as well conditioned as a local search can make them.
#pragma once

#include "placement/multi/jordan_plan.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Maps from the balanced pair's states and inputs to those in which sizes are measured.
struct Metric {
    Matrix states;
    Matrix inputs;
};

struct RobustGain {
    Matrix gain;  ///< Empty if the eigenvectors found are dependent.
    /// One column for each real pole and two, its real and imaginary parts, for each pair.
    Matrix vectors;
    /// Their Frobenius condition number in the balanced states, which decides the accuracy.
    double condition = infinity;
    /// Small if a requested pole is nearly one that feedback cannot move.
    double least_pivot = infinity;
    Optimization optimization;
};

/// For a balanced pair with independent inputs, and `levels` that are a diagonalizable plan.
RobustGain place_robustly(MatrixView a, MatrixView b, const std::vector<Level>& levels,
                          const Metric& metric, double gain_weight, const Interrupt& interrupt);

}  // namespace polewright::detail
