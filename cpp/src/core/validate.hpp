// Checks on arguments. Each throws an InputError that names the argument and the cause.
#pragma once

#include <optional>

#include "polewright/matrix.hpp"

namespace polewright::detail {

/// A size within `max_order`, and finite entries.
void require_matrix(MatrixView a, const char* name);
void require_square(MatrixView a, const char* name);
/// A is square and B has its number of rows.
void require_pair(MatrixView a, MatrixView b);
/// One finite pole for each state.
void require_poles(const std::vector<Complex>& poles, Index order);
/// Absent, or in [0, 1).
void require_tolerance(std::optional<double> tol, const char* name);

}  // namespace polewright::detail
