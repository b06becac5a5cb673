// Integrators and resonators, which drive the tracking error to zero at their frequencies.
#pragma once

#include "controller/sampling.hpp"

namespace polewright::detail {

/// q' = A q + B (y - r) for the tracked outputs y. The integrators come first, and then for each
/// frequency two states for each output. Once sampled, A is exact and B is multiplied by dt.
struct InternalModel {
    Matrix a;
    Matrix b;

    InternalModel(Index outputs, bool integral, const std::vector<double>& frequencies,
                  std::optional<double> dt);

    /// The plant with these states after its own. It has no outputs.
    DelayedPlant after(const DelayedPlant& plant, const std::vector<Index>& tracked) const;
};

/// Whether the inputs cannot set the tracked outputs at that frequency, as a zero there prevents.
/// `dt` is the period of a plant that is sampled.
bool has_zero_at(double frequency, const StateSpace& plant, const std::vector<Index>& tracked,
                 std::optional<double> dt);

/// M for q+ = A q + M (u - w) with w = C q + ..., which keeps q from winding up while u is limited.
/// Each mode of A then decays at least at the rate of its distance from the loop's nearest pole.
Matrix anti_windup_gain(const Matrix& a, const Matrix& c, const Controller& controller);

}  // namespace polewright::detail
