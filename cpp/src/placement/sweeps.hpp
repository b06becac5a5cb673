// Runs the thesis's two sweeps on a controller form.
#pragma once

#include "placement/request.hpp"
#include "reduction/controller_form.hpp"

namespace polewright::detail {

struct SweptGain {
    /// Times 2^exponent, the gain for the pair that `form` was made from.
    std::vector<double> gain;
    int exponent = 0;
    /// The diagonal of the bidiagonal system (54 eta) of the thesis.
    std::vector<double> sines;
};

/// H must be unreduced, and is destroyed.
SweptGain sweep(const ControllerForm& form, const std::vector<Shift>& shifts, bool explicit_shifts,
                const Interrupt& interrupt);

/// The condition number of the bidiagonal matrix with `sines` on its diagonal and ones above.
double bidiagonal_condition(const std::vector<double>& sines);

}  // namespace polewright::detail
