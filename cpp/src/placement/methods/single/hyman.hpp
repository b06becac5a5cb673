// The eigenvectors that the closed loop is meant to have. With one input they do not depend on the
// gain: all rows of H but the first give them, by Hyman's recursion.
#pragma once

#include "placement/methods/single/prepared_pair.hpp"
#include "placement/problem/proposal.hpp"

namespace polewright::detail {

/// For a reduced pair with no weak link, before the sweeps destroy H.
Eigensystem intended_eigensystem(const PreparedPair& pair, const std::vector<Shift>& request,
                                 const Interrupt& interrupt);

}  // namespace polewright::detail
