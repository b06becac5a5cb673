// Units for the states that do not depend on the units given. `states` holds the exponents of D,
// which has been applied to A but not to B.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// Whether the entries of some input differ so much in size that it could seem to repeat another.
bool has_lopsided_input(Block b, const std::vector<int>& states);

/// The change of exponents that brings those of the couplings nearest to `rate`, in the sense of
/// least squares (Curtis and Reid, "On the automatic scaling of matrices for Gaussian
/// elimination").
void fit_exponents(Block a, Block b, int rate, const std::vector<int>& states,
                   LongList<double>& scratch, std::vector<int>& rounded);

}  // namespace polewright::detail
