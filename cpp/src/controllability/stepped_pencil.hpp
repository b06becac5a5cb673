// The pencil [B, A - zI] of a pair in staircase form. It is triangular but for a band, so its least
// singular value costs O(n^2 m) operations and not an SVD.
#pragma once

#include "distance/pencil.hpp"

namespace polewright::detail {

class SteppedPencil {
public:
    SteppedPencil(MatrixView a, MatrixView b) : both_(side_by_side(b, a)) {}

    /// The value is the residual of the vector found, and so never too small.
    Sample sample(Complex z) const;

private:
    ComplexMatrix triangular_factor(Complex z) const;

    Matrix both_;
};

}  // namespace polewright::detail
