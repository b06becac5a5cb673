// The factor of the solution of S P + P S' + B B' = 0, without forming P or B B'.
#pragma once

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// The upper triangular U with P = U U', for a stable S that is upper triangular but for 2 by 2
/// blocks on its diagonal. Its largest entry, and that of B, should be near 1.
Matrix hammarling_factor(Matrix s, Matrix b, const Interrupt& interrupt);

}  // namespace polewright::detail
