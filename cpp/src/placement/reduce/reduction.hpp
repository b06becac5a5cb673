// A smaller or simpler problem to solve in place of the user's, and the way back for its gain.
#pragma once

#include <functional>

#include "controllability/modes.hpp"
#include "placement/problem/problem.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

struct Reduction {
    Matrix a;
    Matrix b;
    std::vector<Shift> shifts;
    /// The controllability indices, if the decomposition has found them.
    std::vector<Index> indices;
    /// The rest of the smaller problem, if more changes than the pair and its poles.
    std::optional<Problem> problem;
    /// Those of the wanted eigenvectors, if they were fitted on the whole plant and projected.
    std::vector<double> eigenvector_errors;
    /// Its C and D, if those change too.
    std::optional<std::pair<Matrix, Matrix>> outputs;

    /// The first step of the way back, if there is one.
    std::function<Matrix(MatrixView)> map;
    /// The second: the states are these of the user's, or the combinations `left` of them all in
    /// the units of `scaling`.
    std::optional<std::vector<Index>> states;
    std::optional<Matrix> left;
    Scaling scaling;

    /// Its entries then have errors that are small only beside its norm. Balancing would raise
    /// those to structure.
    bool is_projected() const { return left.has_value(); }
    /// The user's gain, for `order` states. \throws ResultOverflowError
    Matrix lift(MatrixView gain, Index order) const;
};

/// Leaving states out costs no rounding, and keeps the user's units.
Reduction part_on_states(MatrixView a, MatrixView b, std::vector<Index> states,
                         std::vector<Shift> shifts);
/// For a pair in the units of `scaling`, and shifts in the user's.
Reduction projected_part(ProjectedPair pair, Scaling scaling, std::vector<Shift> shifts);
Reduction controllable_part(MatrixView a, MatrixView b, const Decomposition& decomposition,
                            std::vector<Shift> shifts);
/// Changes the states of `pair` so that those combinations `rows` of the user's become orthonormal,
/// but for the power of two that it returns. The change is upper triangular, which keeps the zeros
/// of modes that no input reaches. Empty if its condition would be above `limit`.
std::optional<int> orthonormalize_states(ProjectedPair& pair, MatrixView rows, double limit);
/// The same projected part, in coordinates where the norm of its gain is that of the user's gain.
/// Empty if it is in those already, or they are out of reach.
std::optional<Reduction> in_user_units(const Reduction& part);

/// (E^-1 A, E^-1 B), which has the same gains. Solving for it can lose digits.
Reduction standard_form(MatrixView a, MatrixView b, std::optional<MatrixView> e);
/// The nearest gain to `start` is that plus the least gain for the loop that it closes. Distances
/// are in `units`, or else the user's.
Reduction loop_closed_by(const Matrix& start, const Problem& problem, const OwnUnits* units);

/// Orthonormal combinations of the inputs and of the outputs, at most as many as there are states.
/// They can close every loop, and keep the norm of the gain.
Reduction with_fewer_signals(const Problem& problem);

}  // namespace polewright::detail
