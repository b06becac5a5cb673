// Finds in a request the poles that feedback cannot move.
#pragma once

#include "controllability/decomposition.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {

/// What is left of `requested` once it has supplied `fixed`, which are poles of the decomposition's
/// fixed part. Empty if it does not hold them all.
std::optional<std::vector<Complex>> without_fixed_poles(const std::vector<Complex>& requested,
                                                        const std::vector<Complex>& fixed,
                                                        const Decomposition& decomposition,
                                                        const PoleTolerance& tolerance);

/// Those of `fixed` for which no requested pole stands.
std::vector<Complex> missing_poles(std::vector<Complex> requested, std::vector<Complex> fixed,
                                   const PoleTolerance& tolerance);

/// The fixed poles as they are requested on the user's behalf, free of what is only rounding.
std::vector<Complex> clean_fixed_poles(const Decomposition& decomposition,
                                       const std::vector<Complex>& request,
                                       const Interrupt& interrupt);

}  // namespace polewright::detail
