// Finds fixed modes that rounding has hidden from the staircase.
#pragma once

#include "reduction/staircase.hpp"

namespace polewright::detail {

struct ModeSplit {
    /// Orthogonal. Its columns after the first `movable` span the left subspace of the fixed modes.
    /// It may be empty if there are none.
    Matrix basis;
    Index movable = 0;
    /// Fixed modes were found, but could not be told apart from the others, so none counts.
    bool failed = false;
};

/// For a pair in staircase form.
ModeSplit find_hidden_modes(MatrixView a, MatrixView b, PairNorms norms, RankDecisions& decisions,
                            const Interrupt& interrupt);

}  // namespace polewright::detail
