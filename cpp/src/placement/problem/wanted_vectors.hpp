// From the matrix of wanted eigenvectors to one record for each real pole and conjugate pair.
#pragma once

#include "placement/problem/request.hpp"

namespace polewright::detail {

struct WantedVector {
    Shift pole;
    /// The user's columns: those of the upper and the lower pole, or twice that of a real one.
    Index column = 0;
    Index conjugate_column = 0;
    /// The entries that are not free, as a unit vector unless all are zero. Real for a real pole.
    std::vector<Index> rows;
    std::vector<Complex> values;
    /// How many copies of the pole feedback cannot move.
    Index fixed = 0;
};

/// In the order of `pair_conjugates(poles)`, with equal poles made exactly so.
/// \throws InputError if no real loop can have such vectors.
std::vector<WantedVector> read_wanted_vectors(const ComplexMatrix& columns,
                                              const std::vector<Complex>& poles);

/// Gives the vectors of the `fixed` poles those very values, which their subspaces need.
void mark_fixed_vectors(std::vector<WantedVector>& wanted, const std::vector<Complex>& fixed);

}  // namespace polewright::detail
