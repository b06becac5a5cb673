// A system in a basis that can be improved without changing the system.
//
// In companion form, poles that lie close together are far more sensitive than the response that
// they make, and no units mend that. But the Schur vectors are a good basis even where the Schur
// form is wrong. Taken there in double-double and graded, the same system is well conditioned.
#pragma once

#include <optional>

#include "realization/wide.hpp"

namespace polewright::detail {

/// How far a pole is from the edge of stability, or from the nearer edge if time may be either.
double distance_to_edge(Complex pole, std::optional<bool> discrete);

/// A = center + 2^time V `a` V^-1, B = 2^b_exponent V `b` and C' = 2^c_exponent V^-T `c`, where V
/// is diag(2^units) times `basis`.
class SimilarSystem {
public:
    Wide a;
    Wide b;
    Wide c;
    double center;
    int time = 0;
    int b_exponent = 0;
    int c_exponent = 0;
    std::vector<int> units;

    /// From `find_schur_form`: `a` = Z S Z', and the eigenvalues of S.
    Matrix s;
    Matrix z;
    std::vector<Complex> values;

    /// In balanced units. `given_c` is C'.
    SimilarSystem(Wide given_a, Wide given_b, Wide given_c, double shift,
                  const Interrupt& interrupt);

    void find_schur_form();
    /// How far rounding may have moved a well conditioned one of `values`.
    double rounding() const { return rounding_; }
    Complex pole(Complex value) const { return scale_binary(value, time) + center; }

    /// Goes to the basis Z, graded so that no coupling exceeds the gap between its poles, or their
    /// distance from the edge. The Schur form must then be found again.
    void improve_basis(std::optional<bool> discrete);

    /// `basis` X: the same states, in balanced units.
    Matrix in_first_basis(Matrix x) const;

private:
    std::vector<int> grading(std::optional<bool> discrete) const;

    Matrix basis_;  // empty for the identity
    double rounding_ = 0;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
