// The loop that a controller closes around its plant, and what is checked on it.
#pragma once

#include "controller/sampling.hpp"

namespace polewright::detail {

/// A disk margin below this allows less than 29% more gain, or 14 degrees of lag.
constexpr double thin_margin = 0.25;

/// With the plant's states first, x+ = `a` x + `b` u + `from_reference` r for
/// u = -`gain` x + `direct` r.
struct AssembledLoop {
    Matrix a;
    Matrix b;
    Matrix from_reference;
    Matrix gain;
    Matrix direct;
    double rest;

    /// The references are all of the controller's inputs that come before the measurements.
    /// \throws NoSolutionError if the feedthroughs leave u undetermined.
    explicit AssembledLoop(const Controller& controller);

    /// The states and then u at rest, for each unit reference. Empty if there is no single rest.
    std::optional<Matrix> at_rest() const;
};

/// From that result.
Matrix tracked_at_rest(const Controller& controller, const Matrix& states_and_inputs);

/// A controller without its system yet. It checks the limits.
Controller controller_for(const DelayedPlant& plant, const LoopOptions& options);

/// At the plant's input.
Margins margins_of(const Controller& controller, const Interrupt& interrupt);

/// Fills in the poles, the steady state and the margins. It warns if the loop is not stable, if
/// some of the `expected` poles are missed, or if outputs that `must_track` do not.
void check_loop(Controller& controller, const std::vector<Complex>& expected, bool must_track,
                const Interrupt& interrupt);

/// The first half of a warning.
std::string describe_thin_margin(const Margins& margins);

}  // namespace polewright::detail
