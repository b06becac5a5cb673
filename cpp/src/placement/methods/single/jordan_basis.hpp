// The chains as the paper of Bru, Mas and Urbano scales them, in the user's states.
#pragma once

#include "placement/methods/single/shifted_solves.hpp"

namespace polewright::detail {

/// Fills the basis and the Jordan blocks of `result`.
void describe_basis(const PreparedPair& pair, const Chains& chains, Placement& result);

/// Puts the blocks, if there are any, in the order in which their poles first come in `poles`.
void order_basis_as_requested(const std::vector<Complex>& poles, Placement& result);

}  // namespace polewright::detail
