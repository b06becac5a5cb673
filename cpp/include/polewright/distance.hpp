/// \file
/// How far a pair is from the nearest uncontrollable one.
#pragma once

#include <functional>
#include <string>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

struct DistanceOptions {
    /// Stop when upper - lower <= rtol * upper.
    double rtol = 1e-6;
    /// The most points at which [A - zI, B] may be factored, at O(n^3) operations each.
    Index max_evaluations = 100000;
    /// Search real z only.
    bool real_axis = false;
    /// Called now and then, and at the end, with the evaluations so far and the bracket.
    std::function<void(Index evaluations, double lower, double upper)> progress;
    Interrupt interrupt;
    /// Allow only real changes, as Miminis's Definition III does. They may fix a conjugate pair.
    bool real = false;
};

struct Distance {
    double lower = 0;  ///< Holds over the whole plane, converged or not.
    double upper = 0;  ///< The 2-norm of [delta_a, delta_b].
    bool converged = false;
    Complex point;  ///< The pole that feedback cannot move in (A + delta_a, B + delta_b).
    /// Complex unless `point` is real, or `real` was asked for.
    ComplexMatrix delta_a;
    ComplexMatrix delta_b;
    Index evaluations = 0;
    /// Why the bracket did not close. Empty if it did.
    std::string warning;
};

/// Brackets the minimum over z of the smallest singular value of [A - zI, B], in the units given.
/// A distance that is zero to rounding counts as converged. \throws InputError for a bad argument.
POLEWRIGHT_API Distance distance_to_uncontrollability(MatrixView a, MatrixView b,
                                                      const DistanceOptions& options = {});

}  // namespace polewright
