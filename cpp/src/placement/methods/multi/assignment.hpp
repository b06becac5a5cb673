// Eigenstructure assignment (Andry, Shapiro and Chung, "Eigenstructure assignment for linear
// systems"): each eigenvector is the least-squares fit of its admissible subspace to the entries
// that are wanted. Where many fit equally, the search takes those that are well conditioned.
#pragma once

#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/problem/problem.hpp"
#include "placement/problem/wanted_vectors.hpp"

namespace polewright::detail {

struct Assignment {
    RobustGain found;
    /// As `Placement::eigenvector_errors`, for each of the wanted vectors.
    std::vector<double> errors;
};

/// `poles` has the pole of each wanted vector, for the balanced pair. `states` maps its states to
/// the user's. The freedom that is left goes to conditioning or, if `similar` has columns, to being
/// near those eigenvectors of the balanced pair.
Assignment assign_eigenvectors(MatrixView a, MatrixView b, const std::vector<Shift>& poles,
                               const std::vector<WantedVector>& wanted, const Matrix& states,
                               const Matrix& similar, const Interrupt& interrupt);

struct ProjectedVectors {
    ComplexMatrix columns;
    std::vector<double> errors;
};

/// For a gain F `left` that moves only some poles. Fits the eigenvectors of the whole loop to those
/// that the problem wants, and returns `left` times them, which F is to give the projected pair.
ProjectedVectors project_eigenvectors(const Problem& problem, const Matrix& left);

}  // namespace polewright::detail
