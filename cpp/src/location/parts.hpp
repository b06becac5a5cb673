// A matrix that a permutation makes block triangular is counted block by block. Each then has its
// own scale, and one that is undecided does not spoil the others.
#pragma once

#include "polewright/location.hpp"

namespace polewright::detail {

struct CountedPart {
    std::vector<Index> states;
    Count count;
};

/// One for each set of states that all reach each other through nonzero entries, of A or of E.
template <class T>
std::vector<CountedPart> count_parts(BasicMatrixView<T> a, const Region& region,
                                     const CountOptions& options);

}  // namespace polewright::detail
