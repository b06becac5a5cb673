/// \file
/// One gain for many plants, and a proof that it holds between them.
#pragma once

#include "polewright/output_feedback.hpp"

namespace polewright {

// With these initializers, braces may leave the last members out and bring no compiler warning.
// NOLINTBEGIN(readability-redundant-member-init)

struct PlantSet {
    /// E x' = A x + B u and y = C x + D u.
    struct Member {
        Matrix a;
        Matrix b;
        /// Left out for state feedback.
        Matrix c = Matrix();
        Matrix d = Matrix();
        std::optional<Matrix> e = std::nullopt;
    };

    /// They have the same numbers of inputs and of outputs. Their orders may differ.
    std::vector<Member> plants;
    /// The number of plants along each parameter, the last of which runs fastest. Empty for a list.
    std::vector<Index> grid = std::vector<Index>();
    /// Whether the plants between count too: those whose A, B and C are interpolated linearly along
    /// each parameter. It takes up to four parameters, and the same D and E in every plant.
    bool between = false;
};

// NOLINTEND(readability-redundant-member-init)

/// Finds one small K that puts the poles of every plant in all of `regions`.
///
/// The result describes the plant that is least deep inside, and names it in `worst_plant`. With
/// `between`, `proved` is true only if Lyapunov certificates cover every cell of the grid; if they
/// do not, the warning names a cell. The regions must then be half-planes, disks, sectors no wider
/// than a half-plane, or a sampled decay rate and damping ratio.
///
/// \throws InputError for a bad argument. D and E belong in the plants, and not in `options`.
/// \throws UncontrollableError if some plant has a pole outside that no gain moves.
/// \throws SearchError if no gain is found. It names the plants that conflict.
POLEWRIGHT_API Placement place_in_region(const PlantSet& set, const std::vector<Region>& regions,
                                         const FeedbackOptions& options = {});

}  // namespace polewright
