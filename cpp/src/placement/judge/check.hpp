// Finds what a gain achieves, on the user's own matrices and independently of how it was computed.
#pragma once

#include "placement/judge/score.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// The closed loop A - left * right: B K, or for an observer L C.
struct Loop {
    MatrixView a;
    MatrixView left;
    MatrixView right;
    bool observer = false;
};

/// Best first.
enum class Grade : std::uint8_t {
    met,
    fragile,  ///< Met by these very numbers, but not if they are rounded otherwise.
    missed,
};

struct Finding {
    Grade grade;
    Score score;
    /// Whether the poles come from double-double.
    bool is_accurate = false;
    /// With the last digits of the entries changed, if that was tried.
    std::optional<Score> shaken;
    /// The eigenvectors and their condition, if they were asked for.
    Diagnostics vectors;
};

/// LAPACK's eigenvalues, and if `vectors` is not empty its eigenvectors. Throws as `examine` does.
std::vector<Complex> poles_in_double(const Loop& loop, const Target& target, Block vectors);

/// \throws ResultOverflowError if the loop or its poles leave the range of a double.
Finding examine(const Loop& loop, const Target& target, bool with_vectors,
                const Interrupt& interrupt);

/// The finding for `values`, the poles of a loop by any means, if they leave no doubt.
std::optional<Finding> accept_poles(const std::vector<Complex>& values, const Target& target,
                                    const Interrupt& interrupt);

/// Without a warning.
Diagnostics diagnostics_of(Finding found);

/// The score of the loop once its entries are changed as rounding them otherwise would.
Score shake(const Loop& loop, const Target& target, const Interrupt& interrupt, double error = 0);

}  // namespace polewright::detail
