// Verifies the poles from the request, all at once, without an eigenvalue solve.
//
// A method says which eigenvectors X and poles L it meant the loop M to have. With the residual
// taken on the user's own matrices, M is similar to L + X^-1 (M X - X L) whatever X is, so a wrong
// hint can only fail to settle. By Gershgorin's theorem the poles are near that matrix's diagonal
// if the rest is small beside their gaps.
#pragma once

#include <optional>

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// The loop that a method meant to make, in the user's units. A pair's upper pole comes first, and
/// its eigenvector is stored as its real and imaginary parts.
struct Eigensystem {
    Matrix vectors;
    std::vector<Complex> poles;
};

/// For A - B K. Empty unless it settles.
std::optional<std::vector<Complex>> poles_by_residual(MatrixView a, MatrixView b, MatrixView gain,
                                                      Eigensystem hint, const Interrupt& interrupt);

}  // namespace polewright::detail
