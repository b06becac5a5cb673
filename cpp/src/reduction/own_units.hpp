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

    /// Goes on towards the units in which the loop that `gain` closes is balanced. A tiny entry,
    /// which the fit takes for a coupling, then no longer counts.
    void balance_loop(MatrixView a, MatrixView b, MatrixView gain, double rate);

    /// Goes on to those in which the rows and columns of `gain` are alike, so that its norm
    /// measures the relative change of each.
    void equilibrate(MatrixView gain);

    /// Each in these units.
    Matrix of_a(MatrixView a) const;
    Matrix of_b(MatrixView b) const;
    Matrix of_gain(MatrixView gain) const;
    /// The gain for the pair as it was given.
    Matrix undo_gain(MatrixView gain) const;
    /// Eigenvectors, to a common factor.
    void undo_vectors(Block vectors) const;

private:
    Matrix logarithms_;  // of the states' units, and then the inputs'
};

}  // namespace polewright::detail
