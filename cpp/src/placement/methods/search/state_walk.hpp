// Walks on the surface of state-feedback gains that place the poles of a balanced pair. Gains and
// distances are in the units of the pair as it was given.
#pragma once

#include "placement/methods/multi/jordan_plan.hpp"
#include "placement/methods/search/gain_surface.hpp"

namespace polewright::detail {

class StateWalk {
public:
    StateWalk(const Balanced& pair, const Interrupt& interrupt);

    /// How many eigenvectors `gain`, which places the poles, gives each distinct one.
    std::vector<Index> widths_at(MatrixView gain) const;
    /// As many as `plan` gives them.
    std::vector<Index> widths_in(const JordanPlan& plan) const;

    /// A gain near `start` with those widths, if Newton's method finds one.
    std::optional<Proposal> reach(MatrixView start, const std::vector<Index>& widths,
                                  double contraction = GainSurface::patient);
    /// The same for distinct poles, by a short path from zero, where Newton's full steps diverge.
    std::optional<Proposal> reach_from_zero();
    /// The same for a gain that suited a similar plant, whose loop differs from ours by `change`.
    std::optional<Proposal> follow(MatrixView start, Matrix change,
                                   const std::vector<Index>& widths);
    /// From a gain that places the poles, the one of locally least norm with the same widths.
    Proposal shrink(MatrixView gain);

private:
    std::optional<Proposal> reach_from(MatrixView balanced,
                                       double contraction = GainSurface::patient);

    const Balanced& pair_;
    PoleEquations equations_;
    GainSurface surface_;
};

}  // namespace polewright::detail
