// The poles of a single-input loop, from its polynomial near the request. Given the controller form
// in double-double, that takes n^3 / 2 products, a small part of what an eigenvalue solve would.
#pragma once

#include <optional>

#include "reduction/balance.hpp"
#include "reduction/controller_form.hpp"

namespace polewright::detail {

/// A balanced pair in controller form, in double-double.
struct ReducedPair {
    ControllerForm form;
    Scaling scaling;

    ReducedPair(const ControllerForm& reduced, Scaling units);
    /// `poles` help to balance it.
    ReducedPair(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                const Interrupt& interrupt);
};

/// Where `count` poles are expected, and how far rounding the loop otherwise may move them.
struct ExpectedPole {
    Complex center;  ///< Not under the real axis: the conjugates are implied.
    Index count;
    double allowed;
};

/// Empty unless the poles are near those expected, and bear rounding.
std::optional<std::vector<Complex>> poles_by_polynomial(const ReducedPair& pair, MatrixView gain,
                                                        std::vector<ExpectedPole> expected);

}  // namespace polewright::detail
