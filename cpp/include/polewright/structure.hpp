/// \file
/// The Jordan structure of a matrix, and its symmetrizers. Both throw InputError for a bad
/// argument.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

struct JordanOptions {
    /// Singular values up to this, relative to the Frobenius norm of A, count as zero. By default
    /// it is 1e-12, and rises to at most 1e-8 if eigenvalues too close to part cannot be joined.
    std::optional<double> tol;
    Interrupt interrupt;
};

/// The three gaps are relative to the norm of A, as `tol` is.
struct JordanEigenvalue {
    Complex eigenvalue;
    /// Largest first.
    std::vector<Index> block_sizes;
    /// The largest singular value that was taken for zero, and the least that was not.
    double discarded = 0;
    double kept = std::numeric_limits<double>::infinity();
    /// An estimate of the change in A that would join this eigenvalue to another.
    double separation = std::numeric_limits<double>::infinity();
};

struct JordanStructure {
    /// By real part, and then imaginary part.
    std::vector<JordanEigenvalue> eigenvalues;
    bool is_diagonalizable = true;
    bool is_nonderogatory = true;
    double tol = 0;
    /// Which decision was close. Empty if none was.
    std::string warning;
};

/// The structure of a matrix near A: clusters of the Schur form, each confirmed by a staircase of
/// ranks (Kagstrom and Ruhe, "An algorithm for numerical computation of the Jordan normal form of a
/// complex matrix"). O(n^2) memory, and O(n^3) operations, with k SVDs for a block of size k.
POLEWRIGHT_API JordanStructure jordan_structure(MatrixView a, const JordanOptions& options = {});
POLEWRIGHT_API JordanStructure jordan_structure(ComplexMatrixView a,
                                                const JordanOptions& options = {});

/// A T = T J, where J has the blocks of a structure in its order, with ones above their diagonals.
struct JordanBasis {
    /// Real, but for its type, if A and its eigenvalues are.
    ComplexMatrix t;
    /// |A T - T J| / (|A| |T|), in the Frobenius norm.
    double residual = 0;
    /// Of T, in the 2-norm.
    double condition = 1;
    std::string warning;
};

/// For the `structure` of `a`. Each chain is scaled so that its vectors have a mean square length
/// of 1.
POLEWRIGHT_API JordanBasis jordan_basis(MatrixView a, const JordanStructure& structure,
                                        const Interrupt& interrupt = {});
POLEWRIGHT_API JordanBasis jordan_basis(ComplexMatrixView a, const JordanStructure& structure,
                                        const Interrupt& interrupt = {});

struct SymmetrizerOptions {
    bool positive_definite = false;
    Interrupt interrupt;
};

template <class T>
struct Symmetrizer {
    /// Exactly Hermitian, with 2-norm 1.
    BasicMatrix<T> s;
    /// In the 2-norm.
    double condition = 1;
    /// Why the result is doubtful. Empty if it is not.
    std::string warning;
};

/// A nonsingular Hermitian S with S A = A^H S, whose condition a local search has lowered.
///
/// Throws NoSolutionError if a complex A is not similar to A^H or, for a definite S, if A is not
/// similar to a Hermitian matrix; and ConvergenceError if none was found though one may exist.
POLEWRIGHT_API Symmetrizer<double> symmetrizer(MatrixView a,
                                               const SymmetrizerOptions& options = {});
POLEWRIGHT_API Symmetrizer<Complex> symmetrizer(ComplexMatrixView a,
                                                const SymmetrizerOptions& options = {});

}  // namespace polewright
