// Units for a plant with a flow, such as heat in a moving fluid. Every link is then a little stronger
// one way than the other. Rows and columns match, so balancing sees nothing to do, yet the
// eigenvectors are graded over many orders of magnitude, and the eigenvalues are lost in rounding.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// Replaces A by D^-1 A D, with the sizes of opposite entries as nearly equal as they can be, and
/// returns the exponents of D. Where D would be mild, or make A larger, it leaves A and returns an
/// empty list.
std::vector<int> symmetrize(Block a);

}  // namespace polewright::detail
