// Runs the thesis's two sweeps on a prepared pair.
#pragma once

#include "placement/methods/single/prepared_pair.hpp"

namespace polewright::detail {

/// Holds the rotation stack, and can be used again on a form of the same order and precision.
class Sweeps {
public:
    explicit Sweeps(const ControllerForm& form);

    /// Writes one gain entry for each state. H is destroyed.
    Outcome run(const PreparedPair& pair, const PlaceOptions& options, double* gain);

    /// That of the bidiagonal system (54 eta) of the thesis, which the last run solved.
    double bidiagonal_condition() const;

private:
    Storage rotations_;
    Storage work_;
    std::vector<double> sines_;
};

}  // namespace polewright::detail
