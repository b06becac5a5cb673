// The plant as its controller sees it: sampled by a zero-order hold, with a delay at its input.
#pragma once

#include "polewright/controller.hpp"

namespace polewright::detail {

/// x+ = A x + B h and y = C x + D h, where h = [u[k]; u[k-1]; ...; u[k-`delays`]]. Without `dt` it
/// is continuous, and h is u.
struct DelayedPlant : StateSpace {
    Index inputs = 0;
    Index delays = 0;
    std::optional<double> dt;

    Index order() const { return a.rows(); }
    /// The eigenvalue of a state that does not move.
    double rest() const { return dt ? 1 : 0; }
    /// With the past inputs, latest first, as states after its own.
    StateSpace with_delay_states() const;
};

/// It checks the plant, and returns it with a whole D and without its E.
StateSpace checked_plant(const SystemView& plant, const std::optional<Matrix>& e,
                         const Interrupt& interrupt);

/// It checks the period and the delay.
DelayedPlant sample(const StateSpace& plant, const LoopOptions& options);

/// exp(A t) - I, and the integral of exp(A s) B for s from 0 to t.
std::pair<Matrix, Matrix> hold_for(const Matrix& a, const Matrix& b, double t);

}  // namespace polewright::detail
