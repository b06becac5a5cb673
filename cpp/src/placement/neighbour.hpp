// One step of a schedule: a gain for a plant with several inputs, from that of a similar plant.
#pragma once

#include "placement/judge/contest.hpp"

namespace polewright::detail {

/// What a gain hands on to the next.
struct Heritage {
    /// How many eigenvectors each distinct pole has.
    std::vector<Index> widths;
    /// Zero until it is known.
    double fragility = 0;
    /// Once a path follows eigenvectors it keeps to them, and does not zigzag.
    bool follows_vectors = false;
};

struct Neighbour {
    MatrixView a;
    MatrixView b;
    MatrixView gain;
    const std::vector<Complex>& poles;
};

/// Empty unless it finds an accurate gain with the neighbour's Jordan structure. It updates
/// `heritage`, which is the neighbour's.
std::optional<Placement> follow_neighbour(const Task& task, const std::vector<Complex>& poles,
                                          const Neighbour& neighbour, Heritage& heritage);

}  // namespace polewright::detail
