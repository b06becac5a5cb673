// The methods for several independent inputs. Each proposes a gain in the units of the pair that
// was balanced, or throws a ConvergenceError or a ResultOverflowError.
#pragma once

#include "placement/methods/multi/balanced.hpp"
#include "placement/problem/wanted_vectors.hpp"

namespace polewright::detail {

/// The controllability indices if links weaker than `tol` did not count. What is then out of reach
/// is put on the longest chain, which is a plan that any controllable pair can follow.
std::vector<Index> indices_at(const Balanced& pair, double tol, const Interrupt& interrupt);

/// The shortest Jordan chains that `indices`, largest first, allow.
JordanPlan shortest_chains(const Balanced& pair, std::vector<Index> indices);
/// One eigenvector at a time, so that a repeated pole may form a single chain.
JordanPlan longest_chains(const Balanced& pair);

Proposal propose_by_deflation(const Balanced& pair, const JordanPlan& plan,
                              const PlaceOptions& options);

/// For a diagonalizable plan. Conditioning is measured in the `units` of the pair.
Proposal propose_robustly(const Balanced& pair, const JordanPlan& plan, Units units,
                          double gain_weight, const Interrupt& interrupt);

/// For a diagonalizable plan. `starts` are gains that place the poles.
Proposal propose_least_gain(const Balanced& pair, const JordanPlan& plan,
                            std::vector<Matrix> starts, const Interrupt& interrupt);

/// For a diagonalizable plan. `rest` is the pole of a state that does not move.
Proposal propose_least_fragile(const Balanced& pair, const JordanPlan& plan, double rest,
                               const Interrupt& interrupt);

/// For distinct poles: the eigenvectors nearest to those of the loop `closed`, in the user's units,
/// whose poles are near them.
Proposal propose_like_loop(const Balanced& pair, Matrix closed, const Interrupt& interrupt);

/// The pair need not be controllable, if its fixed poles are marked. If the loop `similar` has
/// rows, the free entries stay near those of its eigenvectors. \throws NoSolutionError
Proposal propose_with_eigenvectors(const Balanced& pair, const std::vector<WantedVector>& wanted,
                                   const Matrix& similar, const Interrupt& interrupt);

}  // namespace polewright::detail
