// Partial placement on a left invariant subspace, where the plant is an ordinary pair.
#pragma once

#include "placement/reduce/reduction.hpp"

namespace polewright::detail {

struct OnSubspace {
    Reduction reduction;
    /// As `Placement::invariance_error`.
    double error = 0;
    /// The finite poles outside the subspace, where they are known.
    std::vector<Complex> others;
};

/// For a subspace that was found elsewhere. It reads neither A nor E of `problem`. If `units`
/// has rows, the user's states are those of the subspace times these.
OnSubspace on_subspace(const LeftSubspace& space, const Problem& problem, MatrixView units);

/// For the left deflating subspace of the modes of (A, E) that may have to move.
OnSubspace on_deflating_subspace(const Problem& problem);

}  // namespace polewright::detail
