// A controller of fixed structure, as a static gain on a plant that has the controller's states
// too.
#pragma once

#include "controller/sampling.hpp"

namespace polewright::detail {

/// With the controller's states s, [u; w] = -K [y; s] and s' = `fed` y + [0; w]. In a sampled loop
/// s' stands for (s+ - s) / dt, so that K keeps its meaning however fast the sampling is.
class ControllerStructure {
public:
    ControllerStructure(Index inputs, Index outputs, const TuningOptions& options);

    const Matrix& pattern() const { return pattern_; }
    Index order() const { return fed_.rows(); }
    /// How many numbers of the controller's transfer function can be chosen.
    Index parameters() const;

    /// For a plant that is sampled as the controller is.
    PlantSet::Member around(const StateSpace& plant) const;
    /// One whose poles are those of the derivative's filters, which must be kept inside too.
    PlantSet::Member filters() const;

    /// From r - y to u.
    StateSpace controller(MatrixView gain) const;
    std::optional<PidGains> pid(MatrixView gain) const;

private:
    Index inputs_;
    Index outputs_;
    TunedForm form_;
    double step_;
    double rest_;
    Matrix fed_;
    /// From w to the states.
    Matrix driven_;
    Matrix pattern_;
};

}  // namespace polewright::detail
