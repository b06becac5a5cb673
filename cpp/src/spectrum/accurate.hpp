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

/// The same for the pencil (A - B K, E), in which E may be singular. They are those of
/// (A - B K - `shift` E)^-1 E, mapped back, so `shift` should be of their size and not among them.
std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView a, MatrixView b, MatrixView k,
                                                         MatrixView e, double shift,
                                                         const Interrupt& interrupt);

/// Those of `high` + `low`, at any order. Empty if the iteration fails.
std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView high, MatrixView low,
                                                         const Interrupt& interrupt);

/// E^-1 (`high` + `low`), rounded once. Not finite if E is singular.
Matrix accurate_quotient(MatrixView high, MatrixView low, MatrixView e, const Interrupt& interrupt);

}  // namespace polewright::detail
