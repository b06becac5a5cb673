/// \file
/// Which modes of x' = A x + B u feedback can move, and which of them y = C x reveals.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

struct StaircaseOptions {
    /// A singular value of at most `tol` times the Frobenius norm of B (first step) or of A (later
    /// steps) counts as zero. The default is n times the machine epsilon.
    std::optional<double> tol;
    Interrupt interrupt;
};

struct Staircase {
    Matrix a;  ///< Q' A Q: block upper Hessenberg, each block under the diagonal of full row rank.
    Matrix b;  ///< Q' B: zero below its first block of rows.
    Matrix q;
    std::vector<Index> block_sizes;
    Index dimension = 0;  ///< Their sum. Below and left of that many states, `a` is zero.
};

/// Paige's orthogonal reduction ("Properties of numerical algorithms related to computing
/// controllability"). It is backward stable, but takes the pair in the units given, and rounding
/// can hide an uncontrollable part from it. To test controllability, call `controllability`.
POLEWRIGHT_API Staircase staircase(MatrixView a, MatrixView b,
                                   const StaircaseOptions& options = {});

struct ControllabilityOptions {
    /// Whether stable means inside the unit circle rather than left of the imaginary axis.
    bool discrete = false;
    /// A mode is fixed if a change of `tol` times the norm of the balanced pair would fix it. The
    /// default is 100 n times the machine epsilon.
    std::optional<double> tol;
    Interrupt interrupt;
};

struct Controllability {
    bool is_controllable = true;
    Index dimension = 0;
    std::vector<Index> indices;  ///< Largest first, one for each independent input.
    std::vector<Complex> uncontrollable_poles;
    /// For each of them a unit column w with w^H A = pole w^H and w^H B = 0.
    ComplexMatrix uncontrollable_directions;
    bool is_stabilizable = true;
    /// The factor, at least 1, between the threshold and the singular value nearest to it.
    double margin = 0;
    /// Why the answer is doubtful. Empty if it is not.
    std::string warning;
};

struct Observability {
    bool is_observable = true;
    Index dimension = 0;
    std::vector<Index> indices;
    std::vector<Complex> unobservable_poles;
    /// For each of them a unit column v with A v = pole v and C v = 0.
    ComplexMatrix unobservable_directions;
    bool is_detectable = true;
    double margin = 0;
    std::string warning;
};

/// Balances the pair, reduces it to staircase form, and, if rounding could have misled that, tests
/// the modes one by one. It takes O(n^3) operations. \throws InputError for a bad argument.
POLEWRIGHT_API Controllability controllability(MatrixView a, MatrixView b,
                                               const ControllabilityOptions& options = {});

/// The same for the pair (A', C').
POLEWRIGHT_API Observability observability(MatrixView a, MatrixView c,
                                           const ControllabilityOptions& options = {});

/// For E x' = A x + B u. The directions have w^H A = pole w^H E and w^H B = 0.
/// \throws InputError also if E is singular to rounding.
POLEWRIGHT_API Controllability generalized_controllability(
    MatrixView a, MatrixView b, MatrixView e, const ControllabilityOptions& options = {});

/// The same for (A', C', E'). The directions have A v = pole E v and C v = 0.
POLEWRIGHT_API Observability generalized_observability(MatrixView a, MatrixView c, MatrixView e,
                                                       const ControllabilityOptions& options = {});

}  // namespace polewright
