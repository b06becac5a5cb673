// The loop u = -K y around a plant y = C x + D u.
#pragma once

#include "core/extended.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {
/// `d` has no rows if there is no feedthrough.
struct PlantView {
    MatrixView a;
    MatrixView b;
    MatrixView c;
    MatrixView d;

    /// F = (I + K D)^-1 K, for which u = -F C x. Not finite if the loop has no solution.
    Matrix without_feedthrough(MatrixView gain) const;
    /// The inverse of that.
    Matrix with_feedthrough(MatrixView direct) const;
    /// L and R such that a small change E in K subtracts L E R from the closed loop, given F.
    std::pair<Matrix, Matrix> around_gain(MatrixView direct) const;
    /// det(I + K D), and the gradient of its logarithm in K, given F too.
    std::pair<double, Matrix> posedness(MatrixView gain, MatrixView direct) const;
    /// The relative error in the gain's entries that makes I + K D singular, to first order.
    double error_to_ill_posed(MatrixView gain) const;
    /// The least real part of an eigenvalue of I + K D.
    double least_return(MatrixView gain) const;
    /// F C, the gain on the states that closes the same loop. \throws ResultOverflowError
    Extended extended_gain(MatrixView gain, const Interrupt& interrupt) const;
    Matrix gain_on_states(MatrixView gain) const;
    /// A - B F C.
    Matrix closed_by(MatrixView direct) const;
};

}  // namespace polewright::detail
