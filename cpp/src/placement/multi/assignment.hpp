// Eigenstructure assignment (Andry, Shapiro and Chung, "Eigenstructure assignment for linear
// systems"): each eigenvector is the least-squares fit of its admissible subspace to the entries
// that are wanted. Where many fit equally, the search takes those that are well conditioned.
#pragma once

#include "placement/multi/eigenvector_search.hpp"
#include "placement/problem/wanted_vectors.hpp"

namespace polewright::detail {

struct Assignment {
    RobustGain found;
    /// As `Placement::eigenvector_errors`, for each of the wanted vectors.
    std::vector<double> errors;
};

/// `poles` has the pole of each wanted vector, for the balanced pair.
/// `states` maps its states to the user's.
Assignment assign_eigenvectors(MatrixView a, MatrixView b, const std::vector<Shift>& poles,
                               const std::vector<WantedVector>& wanted, const Matrix& states,
                               const Interrupt& interrupt);

}  // namespace polewright::detail
