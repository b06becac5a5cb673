// Which states the inputs reach, judging only by which entries are there.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

struct Reach {
    std::vector<Index> reached;
    std::vector<Index> cut_off;
};

/// An entry is a link if it exceeds `cutoff` times the largest of its row or of its column.
Reach follow_paths(MatrixView a, MatrixView b, double cutoff = 0);

}  // namespace polewright::detail
