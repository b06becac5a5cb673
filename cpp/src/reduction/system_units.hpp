// Units for the states of a whole system, which come out the same whatever they were.
//
// Balancing knows nothing of the outputs, and leaves a link that closes no loop as small as the
// user's units made it. Where that matters, it starts from these.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

struct SystemUnits {
    std::vector<int>
        states;  ///< Exponents, which are zero if the matrices would overflow in others.
    double rate = 1;
};

/// They bring the logarithms of all entries nearest to zero, in the sense of least squares.
SystemUnits fit_system_units(MatrixView a, MatrixView b, MatrixView c, MatrixView d);

}  // namespace polewright::detail
