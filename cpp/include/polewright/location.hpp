/// \file
/// How many eigenvalues lie in a region, with proof.
///
/// The Schur form is split by side, and for each side a Lyapunov or Stein equation gives a
/// Hermitian X. If the equation's left side is definite for that X, with every rounding error
/// bounded, the inertia theorem (Ostrowski and Schneider; Taussky) proves the count. O(n^3)
/// operations and O(n^2) memory. The bounds assume IEEE arithmetic and a BLAS that multiplies in
/// the conventional way.
///
/// All throw InputError for a bad argument.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "polewright/options.hpp"
#include "polewright/region.hpp"

namespace polewright {

struct CountOptions {
    Interrupt interrupt;
    /// A nonsingular E, for the eigenvalues of the pencil A - s E. A proof then covers the last
    /// digits of E too. `count_zeros` takes none.
    std::optional<Matrix> e = std::nullopt;
};

/// Eigenvalues or zeros, with multiplicity.
struct Count {
    Index inside = 0;
    Index boundary = 0;
    Index outside = 0;
    /// Whether the count is proved, for the input and for any that differs from it by 4 eps of each
    /// entry. If not, it is undecided, and the numbers are only those of the computed eigenvalues.
    /// Rounding moves an eigenvalue off the boundary, so a count with one there is never proved.
    bool proved = true;
    /// Says "undecided" and why. Empty if the count is proved.
    std::string warning;
};

POLEWRIGHT_API Count count_eigenvalues(MatrixView a,
                                       const Region& region = Region::left_half_plane(),
                                       const CountOptions& options = {});
POLEWRIGHT_API Count count_eigenvalues(ComplexMatrixView a,
                                       const Region& region = Region::left_half_plane(),
                                       const CountOptions& options = {});

/// Highest power first; leading zeros are ignored, and the zero polynomial is an InputError. Throws
/// ResultOverflowError if a coefficient over the leading one is beyond the range of a double.
POLEWRIGHT_API Count count_zeros(const std::vector<Complex>& coefficients,
                                 const Region& region = Region::left_half_plane(),
                                 const CountOptions& options = {});

enum class Stability : std::uint8_t { stable, unstable, undecided };

/// Stable is every eigenvalue in the open left half-plane or, if `discrete`, the open unit disk.
POLEWRIGHT_API Stability stability(MatrixView a, bool discrete = false,
                                   const CountOptions& options = {});
POLEWRIGHT_API Stability stability(ComplexMatrixView a, bool discrete = false,
                                   const CountOptions& options = {});

/// The signs of the eigenvalues of a Hermitian matrix. `positive` and `negative` are proved; the
/// `undecided` ones are zero, or too near it.
struct Inertia {
    Index positive = 0;
    Index negative = 0;
    Index undecided = 0;
};

/// H must be Hermitian to rounding, and its Hermitian part is what is tested.
POLEWRIGHT_API Inertia inertia(MatrixView h);
POLEWRIGHT_API Inertia inertia(ComplexMatrixView h);

}  // namespace polewright
