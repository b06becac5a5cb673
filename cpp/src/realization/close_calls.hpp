// The warnings of a decomposition on a whole system.
#pragma once

#include "controllability/decomposition.hpp"
#include "core/text.hpp"

namespace polewright::detail {

/// `what` is the outcome that a rank decides.
inline std::string warn_of_margin(double margin, double tol, const std::string& what) {
    if (margin >= least_safe_margin) return {};
    return "a rank was too close to call: the margin to the tolerance " + to_text(tol, 2) +
           " is a factor of only " + to_text(margin, 2) + ", so rounding could change " + what;
}

inline void warn_of_tiny_entries(MatrixView a, MatrixView b, MatrixView c, std::string& warning) {
    if (!rests_on_rounding(a, b) && !rests_on_rounding(a.transposed(), c.transposed())) return;
    add_reason(warning,
               "the answer rests on entries of A, B or C at the level of rounding beside their "
               "neighbours; if they are rounding errors, set them to zero");
}

}  // namespace polewright::detail
