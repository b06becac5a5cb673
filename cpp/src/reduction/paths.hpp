// Which states act on which, judging only by which entries are there.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

struct Reach {
    std::vector<Index> reached;
    std::vector<Index> cut_off;
};

/// An entry is a link if it exceeds `cutoff` times the largest of its row or of its column.
Reach follow_paths(MatrixView a, MatrixView b, double cutoff = 0);

/// The sets of states that all reach each other, in an order that makes A block upper triangular.
template <class T>
std::vector<std::vector<Index>> irreducible_blocks(BasicMatrixView<T> a);

}  // namespace polewright::detail
