// The closed loop that a gain makes of the user's own matrices, and its poles.
#pragma once

#include "placement/problem/problem.hpp"

namespace polewright::detail {

/// A - left * right, where the product is B K or, for an observer, L C.
struct Loop {
    MatrixView a;
    Matrix left;
    Matrix right;
    std::optional<MatrixView> e;
    bool observer = false;

    /// As the user sees it, so an observer's is transposed back. \throws ResultOverflowError
    static Loop of(const Problem& problem, MatrixView gain);
};

/// The gain on the states that closes the same loop. \throws ResultOverflowError
Matrix gain_on_states(const PlantView& plant, MatrixView gain);

/// LAPACK's eigenvalues and, if `vectors` is not empty, its unit eigenvectors. The `request` says
/// which rates matter. \throws ResultOverflowError
std::vector<Complex> poles_in_double(const Loop& loop, const std::vector<Complex>& request,
                                     Block vectors = {});
/// Empty if the loop is too large for double-double.
std::optional<std::vector<Complex>> poles_in_extended(const Loop& loop,
                                                      const std::vector<Complex>& request,
                                                      const Interrupt& interrupt);

/// Whether the proved count puts every pole in all of the problem's regions. The loop is formed in
/// double-double, so that its rounding is within what the proof allows for.
bool is_proved_inside(const Problem& problem, MatrixView gain);

}  // namespace polewright::detail
