// Eigenvalues in double-double, for when LAPACK's own errors would hide the answer.
#pragma once

#include <optional>

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// Beyond this order the double-double iteration costs too much to be run unasked.
constexpr Index largest_accurate_order = 64;

/// The eigenvalues of A - B K, which is formed without rounding to double. B may have no columns.
/// Empty if an irreducible block is above `largest_accurate_order`, or the iteration fails.
std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView a, MatrixView b, MatrixView k,
                                                         const Interrupt& interrupt);

}  // namespace polewright::detail
