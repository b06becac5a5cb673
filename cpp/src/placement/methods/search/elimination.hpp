// What is left of a small square matrix M once its largest pivots are eliminated.
#pragma once

#include "core/entries.hpp"

namespace polewright::detail {

/// By complete pivoting, which keeps the null vectors modest. M right = 0 and left' M = 0, with no
/// conjugation, exactly if left' M right = 0.
struct Elimination {
    ComplexMatrix left;
    ComplexMatrix right;
    /// The inverse of the block of pivots, in its place, and zeros elsewhere.
    ComplexMatrix inverse;
    /// With a width of one, det M is left' M right times this, times 2^`exponent`.
    Complex pivots = 1;
    int exponent = 0;

    /// Stops with `width` columns left, or earlier at a pivot no larger than `negligible`.
    Elimination(ComplexMatrix m, Index width, double negligible = 0);

    Index width() const { return right.cols(); }
};

}  // namespace polewright::detail
