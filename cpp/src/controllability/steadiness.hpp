// Shows, for less than the cost of the staircase, that it has hidden no mode.
#pragma once

#include "reduction/staircase.hpp"

namespace polewright::detail {

/// For a pair in staircase form, with blocks of `sizes` that cover its states. True means that
/// every uncontrollable pair is much further away than `tol`; false means nothing.
bool is_steady(MatrixView a, MatrixView b, const std::vector<Index>& sizes, PairNorms norms,
               double tol, const Interrupt& interrupt);

}  // namespace polewright::detail
