// A pair on which a method can work in place of the user's, and the way back for its gain.
#pragma once

#include "controllability/decomposition.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

struct Part {
    Matrix a;
    Matrix b;
    std::vector<Shift> shifts;
    /// The controllability indices, if the verdict has found them.
    std::vector<Index> indices;
    /// A part is either some of the user's own `states`, or the combinations `left` of all states
    /// in the units of `scaling`.
    std::vector<Index> states;
    std::optional<Matrix> left;
    Scaling scaling;

    /// Its entries then have errors that are small only beside its norm. Balancing would raise
    /// those to structure.
    bool is_projected() const { return left.has_value(); }

    /// The user's gain, for `order` states. \throws ResultOverflowError
    Matrix lift(MatrixView gain, Index order) const;
};

/// Leaving states out costs no rounding, and keeps the user's units.
Part part_on_states(MatrixView a, MatrixView b, std::vector<Index> states,
                    std::vector<Shift> shifts);

/// For a pair and a basis in the units of `scaling`, and shifts in the user's.
Part projected_part(Matrix a, Matrix b, Matrix left, Scaling scaling, std::vector<Shift> shifts);

/// What the verdict says that feedback moves.
Part movable_part(MatrixView a, MatrixView b, const Decomposition& verdict,
                  std::vector<Shift> shifts);

/// The same projected part, in coordinates where the norm of its gain is that of the user's gain.
/// Empty if it is in those already, or they are out of reach.
std::optional<Part> in_user_units(const Part& part);

}  // namespace polewright::detail
