// The problem as both methods for several inputs take it.
#pragma once

#include "placement/problem/policy.hpp"
#include "placement/problem/proposal.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

/// Maps from the balanced pair's states and inputs to those in which sizes are measured. `inputs`
/// has no rows if the cost does not need G.
struct Metric {
    Matrix states;
    Matrix inputs;
    /// For each pole, the weight of |g|^2 beside |x|^2 in the first basis. Empty for none.
    std::vector<double> input_weights = {};  // NOLINT(readability-redundant-member-init)
};

/// A balanced pair and request, with orthogonal combinations of the inputs in place of them.
struct Balanced {
    Matrix a;
    Matrix b;
    std::vector<Shift> shifts;
    Scaling scaling;
    double center = 0;
    double norm = 0;
    Matrix combinations;  ///< One column for each input that is kept.
    Matrix combined;      ///< B times them.

    Balanced(MatrixView user_a, MatrixView user_b, std::vector<Shift> request,
             const PlaceOptions& options, Balancing balancing);

    Index rank() const { return combinations.cols(); }

    /// A pole of the pair as it was given, for this one.
    Shift shift_of(Shift pole) const;

    /// Where inputs are dependent, shares the work among them for the least gain in their own
    /// units.
    void share_for_least_gain();

    /// The user's states and inputs, to a common factor. Ratios past 2^100 are cut off.
    Metric user_metric() const;
    /// A matrix with a row for each input, in the user's units to a common factor.
    Matrix in_user_inputs(Matrix m) const;

    /// For a balanced gain with a row for each input. \throws ResultOverflowError
    Proposal propose(MatrixView gain, Method method, Objective objective, bool doubtful) const;
};

}  // namespace polewright::detail
