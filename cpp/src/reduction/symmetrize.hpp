// Units for a plant with a flow, such as heat in a moving fluid. Every link is then a little
// stronger one way than the other. Rows and columns match, so balancing sees nothing to do, yet the
// eigenvectors are graded over many orders of magnitude, and the eigenvalues are lost in rounding.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// Finds the D that makes the sizes of opposite entries of D^-1 A D most nearly equal. It applies D
/// to `m`, which is A or a loop closed around it, and returns its exponents. Where D would be mild,
/// or make `m` larger, it changes nothing and returns an empty list.
std::vector<int> symmetrize(MatrixView a, Block m);

}  // namespace polewright::detail
