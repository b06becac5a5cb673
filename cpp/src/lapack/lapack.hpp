// The one boundary to LAPACK: views in, workspace hidden, failures thrown.
#pragma once

#include "core/block.hpp"

namespace polewright::lapack {

using detail::Block;

/// C <- alpha A B + beta C. Each view must be contiguous along its rows or its columns.
void multiply(double alpha, MatrixView a, MatrixView b, double beta, Block c);

/// Hessenberg form in place, with the reflectors under the subdiagonal and their factors in `tau`.
void hessenberg(Block a, double* tau);

/// The eigenvalues of `a`, which is destroyed; conjugates are adjacent, the upper one first.
/// If `vectors` is not empty it gets the unit eigenvectors, a pair as its real and imaginary parts.
std::vector<Complex> eigenvalues(Block a, Block vectors = {});

/// Inverts in place. False if `a` is exactly singular.
bool invert(Block a);

/// Largest first, each to high relative accuracy.
std::vector<double> bidiagonal_singular_values(std::vector<double> diagonal,
                                               std::vector<double> above);

}  // namespace polewright::lapack
