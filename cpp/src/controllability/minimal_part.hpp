// The part of a system that the inputs reach and the outputs reveal.
//
// Both decompositions are taken on the matrices as given, since a projected pair has errors that
// the second could take for structure. The angles between their subspaces then say what they share.
#pragma once

#include "controllability/decomposition.hpp"

namespace polewright::detail {

/// Orthonormal bases, for the states in units of 2^`units`.
struct HiddenSpaces {
    std::vector<int> units;
    Matrix kept;      ///< What the inputs reach, less `unseen`.
    Matrix unseen;    ///< What they reach and the outputs do not reveal.
    Matrix revealed;  ///< The complement of all that the outputs do not reveal.
};

struct MinimalPart {
    Matrix a;
    Matrix b;
    Matrix c;
    /// If not, its states are some of the user's own.
    bool is_projected = false;
    HiddenSpaces spaces;
    std::vector<Complex> uncontrollable;
    std::vector<Complex> unobservable;  ///< Among the controllable poles.
    /// The least factor between a threshold and a singular value.
    double margin = infinity;
    double tol = 0;

    std::vector<Complex> hidden_poles() const;
};

/// If the matrices are `computed`, their errors are small only beside their norms, and they are not
/// balanced.
MinimalPart minimal_part(MatrixView a, MatrixView b, MatrixView c, std::optional<double> tol,
                         const Interrupt& interrupt, bool computed = false);

/// The states that lie on a path of nonzero entries from an input to an output.
MinimalPart linked_part(MatrixView a, MatrixView b, MatrixView c);

}  // namespace polewright::detail
