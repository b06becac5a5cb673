// Branch and bound over the field of values of A, where the minimizer lies: at a minimum,
// z = u^H A u.
#pragma once

#include "distance/pencil.hpp"
#include "polewright/distance.hpp"

namespace polewright::detail {

struct Bracket {
    Sample best;
    double lower = 0;
    bool converged = false;
    bool is_out_of_budget = false;
    Index evaluations = 0;
};

/// For a pair scaled by 2^-exponent. The result is in those units, and progress in the user's.
Bracket bracket_minimum(const Pencil& pencil, int exponent, const DistanceOptions& options);

}  // namespace polewright::detail
