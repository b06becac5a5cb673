// The largest singular value of a complex matrix, and its least value under diagonal scaling.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// M `right` = `value` `left`, for columns of unit length. They are zero if M is.
struct SingularTriple {
    double value = 0;
    ComplexMatrix left;
    ComplexMatrix right;
};

SingularTriple largest_singular_triple(ComplexMatrix m);

/// The 2-norm of U M U^-1 for U = diag(`units`).
struct ScaledNorm {
    double value = 0;
    std::vector<double> units;
};

/// Empty `units` stand for the identity.
double norm_in_units(ComplexMatrix m, const std::vector<double>& units);

/// The upper bound on the structured singular value mu of a square M, which is mu itself up to
/// order 3 (Doyle, "Analysis of feedback systems with structured uncertainties"). The search ends
/// early at a value below `enough`.
ScaledNorm least_scaled_norm(const ComplexMatrix& m, double enough);

}  // namespace polewright::detail
