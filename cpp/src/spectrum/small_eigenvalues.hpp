// Eigenvalues for searches that solve thousands of small problems.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// As `lapack::eigenvalues`, by the same steps. At small orders LAPACK spends most of its time in
/// calls on vectors of three entries, and this does not.
std::vector<Complex> small_eigenvalues(Matrix a);

}  // namespace polewright::detail
