// Factors of Gramians over a finite time, for any A.
#pragma once

#include "realization/wide.hpp"

namespace polewright::detail {

/// The lower triangular L, with a diagonal that is not negative and no more columns than rows, for
/// which L L' = F F'.
Matrix triangular_factor(MatrixView f);

struct HorizonFactor {
    Matrix factor;
    /// About the most that rounding can do to it, relatively.
    double bound = infinity;
    /// The part of that which no basis would lessen.
    double drift = 0;
};

/// If they are `precise`, the matrices that carry a state on are in double-double.
/// \throws ResultOverflowError
HorizonFactor factor_over_time(Wide a, const Matrix& b, double time, bool precise,
                               const Interrupt& interrupt);
/// For `change` = A - I.
HorizonFactor factor_over_steps(Wide change, const Matrix& b, double count, bool precise,
                                const Interrupt& interrupt);

}  // namespace polewright::detail
