// The gain of each method for several inputs, and the choice between them.
#pragma once

#include "multi_input/balanced.hpp"

namespace polewright::detail {

/// A gain for the balanced pair, through all of its inputs.
struct Candidate {
    Matrix gain;
    Method method = Method::deflation;
    std::optional<Optimization> optimization;
    /// Roughly, the error of the poles over eps times their size.
    double growth = infinity;
};

Candidate by_deflation(const Balanced& pair, const JordanPlan& plan, const Interrupt& interrupt);

/// Conditioning is not accuracy: in bad units, or with nearly dependent inputs or nearly repeated
/// poles, the best conditioned loop can need a gain that rounding ruins. So a robust gain that has
/// lost half its digits gives way to one that is a hundred times as accurate, and an enormous one
/// gives way to one of ordinary size that is about as accurate.
Candidate robust_or_better(const Balanced& pair, const JordanPlan& plan,
                           const PlaceOptions& options);

}  // namespace polewright::detail
