// The evidence for a decomposition: for each fixed pole, a left vector w in the user's own states
// with w^H A = pole w^H and w^H B = 0.
#pragma once

#include "controllability/decomposition.hpp"

namespace polewright::detail {

class Witnesses {
public:
    std::vector<Complex> poles;
    ComplexMatrix directions;  ///< One unit column for each pole.

    Witnesses(MatrixView a, MatrixView b, const Decomposition& parts);

    /// Whether every vector meets both equations to `tol` times the norms of A and B as given.
    bool pass(double tol) const;

    /// Undoing the balance can magnify the error of a vector's small entries. One that then fails
    /// its equations loses its parts that fail them most.
    void polish(const Interrupt& interrupt);

private:
    double residual(Index k) const;

    Matrix a_;  // normalized, and B scaled to the same norm
    Matrix b_;
    int exponent_ = 0;
    double norm_ = 1;
    ComplexMatrix images_;  // [A B]' directions
};

}  // namespace polewright::detail
