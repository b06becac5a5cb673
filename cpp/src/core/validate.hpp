// Checks on arguments. Each throws an InputError that names the argument and the cause.
#pragma once

#include <optional>

#include "polewright/placement.hpp"

namespace polewright::detail {

/// A size within `max_order`, and finite entries.
void require_matrix(MatrixView a, const char* name);
void require_matrix(ComplexMatrixView a, const char* name);
void require_square(MatrixView a, const char* name);
void require_square(ComplexMatrixView a, const char* name);
/// A is square and B has its number of rows.
void require_pair(MatrixView a, MatrixView b);
/// A is square and C has its number of columns.
void require_output_pair(MatrixView a, MatrixView c);
/// Both of these.
void require_system(MatrixView a, MatrixView b, MatrixView c);
void require_shape(MatrixView m, const char* name, Index rows, Index cols);
/// That shape, and finite entries.
void require_matrix(MatrixView m, const char* name, Index rows, Index cols);
void require_positive(Index count, const char* name);
void require_finite(const std::vector<Complex>& values, const char* name);
/// One finite pole for each state.
void require_poles(const std::vector<Complex>& poles, Index order);
/// Absent, or in [0, 1).
void require_tolerance(std::optional<double> tol, const char* name);

void require_options(const PlaceOptions& options);
/// Whether they bring a gain or eigenvectors to come near to, a pattern or an E.
inline bool is_guided(const PlaceOptions& options) {
    return options.near_gain || options.eigenvectors || options.pattern || options.e;
}

/// For results: these throw a ResultOverflowError about `what` unless every number is finite.
void require_in_range(MatrixView result, const char* what);
void require_in_range(const std::vector<Complex>& result, const char* what);

}  // namespace polewright::detail
