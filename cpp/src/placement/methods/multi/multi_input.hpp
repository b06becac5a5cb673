// The methods for several independent inputs. Each proposes a gain in the units of the pair that
// was balanced, or throws a ConvergenceError or a ResultOverflowError.
#pragma once

#include "placement/methods/multi/jordan_plan.hpp"
#include "placement/problem/problem.hpp"
#include "placement/problem/wanted_vectors.hpp"

namespace polewright::detail {

/// It takes O(n^3 m) operations, with a small constant, and O(n^2) memory.
Proposal propose_by_deflation(const Balanced& pair, const JordanPlan& plan,
                              const PlaceOptions& options);

/// For a diagonalizable plan. Conditioning is measured in the `units` of the pair.
Proposal propose_robustly(const Balanced& pair, const JordanPlan& plan, Balancing units,
                          double gain_weight, const Interrupt& interrupt);

/// For a diagonalizable plan. `starts` are gains that place the poles, the best first.
Proposal propose_least_gain(const Balanced& pair, const JordanPlan& plan,
                            const std::vector<Matrix>& starts, const Interrupt& interrupt);

/// For a diagonalizable plan, and the default objective or the margin. `rest` is the pole of a
/// state that does not move.
Proposal propose_robust_loop(const Balanced& pair, const JordanPlan& plan, double rest,
                             Objective objective, const Interrupt& interrupt);

/// The same for least fragility.
Proposal propose_least_fragile(const Balanced& pair, const JordanPlan& plan, double rest,
                               const Interrupt& interrupt);

/// For distinct poles: the eigenvectors nearest to those of the loop `closed`, in the user's units,
/// whose poles are near them.
Proposal propose_like_loop(const Balanced& pair, Matrix closed, const Interrupt& interrupt);

/// The pair need not be controllable, if its fixed poles are marked. If the loop `similar` has
/// rows, the free entries stay near those of its eigenvectors. \throws NoSolutionError
Proposal propose_with_eigenvectors(const Balanced& pair, const std::vector<WantedVector>& wanted,
                                   const Matrix& similar, const Interrupt& interrupt);

struct ProjectedVectors {
    ComplexMatrix columns;
    std::vector<double> errors;
};

/// For a gain F `left` that moves only some poles. Fits the eigenvectors of the whole loop to those
/// that the problem wants, and returns `left` times them, which F is to give the projected pair.
ProjectedVectors project_eigenvectors(const Problem& problem, const Matrix& left);

/// For a nonsingular E. Each pole of A goes to the nearest that is still open, so the gain is small
/// if A nearly has them. \throws ConvergenceError, ResultOverflowError
Proposal propose_on_pencil(MatrixView a, MatrixView e, MatrixView b,
                           const std::vector<Complex>& poles, const Interrupt& interrupt);

}  // namespace polewright::detail
