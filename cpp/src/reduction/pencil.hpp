// The pencil A - s E: its units, and its finite part.
#pragma once

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// Powers of two that give each row and column of |A| + `rate` |E| about the same size (Lemonnier
/// and Van Dooren, "Balancing regular matrix pencils"). Entry (i, j) is multiplied by
/// 2^(columns[j] - rows[i]).
struct PencilUnits {
    std::vector<int> rows;
    std::vector<int> columns;

    /// `a` may be empty.
    PencilUnits(MatrixView a, MatrixView e, double rate);

    Matrix of(MatrixView m) const { return in_units(m, rows, columns); }
};

/// A size for poles that `poles` make typical, or else the sizes of A and E.
double rate_of_pencil(MatrixView a, MatrixView e, const std::vector<Complex>& poles);

/// (A - center E, E) in such units. The center is 1 if all of `poles` are near it, and otherwise 0.
struct BalancedPencil {
    double center;
    Matrix a;
    double rate;
    PencilUnits units;
    Matrix e;

    BalancedPencil(MatrixView given_a, MatrixView given_e, const std::vector<Complex>& poles);

    /// A real point among the rates that matter, on the unstable side, where a pole is unlikely.
    double regular_point() const { return 1.37 * rate; }
};

/// Whether rounding could account for the least singular value of E, in its own best units.
bool is_singular_to_rounding(MatrixView e);

/// `left`' (A, E) Z for orthonormal `left` and Z, which has the finite eigenvalues and their left
/// deflating subspaces.
struct FinitePart {
    Matrix a;
    Matrix e;
    Matrix left;
};

/// For a balanced pencil. QZ alone would scatter a chain of infinite eigenvalues into large finite
/// ones. \throws InputError if det(A - s E) is zero for every s.
FinitePart finite_part(Matrix a, Matrix e, const Interrupt& interrupt);

}  // namespace polewright::detail
