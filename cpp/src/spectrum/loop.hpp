// The poles of a closed loop, from its factors.
#pragma once

#include <optional>

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// A - left * right, where the product is B K or, for an observer, L C.
struct Loop {
    MatrixView a;
    Matrix left;
    Matrix right;
    std::optional<MatrixView> e;
};

/// A - B K. \throws ResultOverflowError
Matrix closed_loop(MatrixView a, MatrixView b, MatrixView gain);

/// LAPACK's eigenvalues and, if `vectors` is not empty, its unit eigenvectors. The `request` says
/// which rates matter. \throws ResultOverflowError
std::vector<Complex> poles_in_double(const Loop& loop, const std::vector<Complex>& request,
                                     Block vectors = {});
/// Empty if the loop is too large for double-double.
std::optional<std::vector<Complex>> poles_in_extended(const Loop& loop,
                                                      const std::vector<Complex>& request,
                                                      const Interrupt& interrupt);

}  // namespace polewright::detail
