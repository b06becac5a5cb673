// The units that a pair has of itself: however its states and inputs are scaled, it comes out the
// same, to rounding. They are no powers of two, so unlike balancing this rounds every entry.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

/// They bring the logarithms of all couplings nearest to that of `rate`, in the sense of least
/// squares.
class OwnUnits {
public:
    OwnUnits(MatrixView a, MatrixView b, double rate);

    const Matrix& a() const { return a_; }
    const Matrix& b() const { return b_; }
    /// The gain for the pair as it was given.
    Matrix undo_gain(MatrixView gain) const;
    /// Eigenvectors, to a common factor.
    void undo_vectors(Block vectors) const;

private:
    Matrix logarithms_;  // of the states' units, and then the inputs'
    Matrix a_;
    Matrix b_;
};

}  // namespace polewright::detail
