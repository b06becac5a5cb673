// Finds in a request the poles that feedback cannot move.
#pragma once

#include "controllability/decomposition.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {

/// What is left of `requested` once it has supplied `fixed`, which are poles of the verdict's fixed
/// part. Empty if it does not hold them all.
std::optional<std::vector<Complex>> without_fixed_poles(const std::vector<Complex>& requested,
                                                        const std::vector<Complex>& fixed,
                                                        const Decomposition& verdict,
                                                        const Resolution& resolution);

/// Those of `fixed` for which no requested pole stands.
std::vector<Complex> missing_poles(std::vector<Complex> requested,
                                   const std::vector<Complex>& fixed, const Resolution& resolution);

}  // namespace polewright::detail
