// The observers, all in one form.
#pragma once

#include "controller/request.hpp"
#include "controller/sampling.hpp"

namespace polewright::detail {

/// z+ = `a` z + `from_outputs` e + `from_inputs` h, and the estimate is `c` z + `direct` e. Here h
/// is as in `DelayedPlant`, and e = y - D h is what the state alone puts in the measurements.
struct Estimator {
    Matrix a;
    Matrix from_outputs;
    Matrix from_inputs;
    Matrix c;
    Matrix direct;
    FoundGain found;
};

/// Without observer poles the measurements are the state, and it has no state of its own.
/// `units` are the binary exponents that suit the feedback's states, the plant's first.
Estimator estimator_for(const DelayedPlant& plant, std::vector<int> units,
                        const ControllerOptions& options);

}  // namespace polewright::detail
