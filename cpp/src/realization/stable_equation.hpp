// The equation of one Gramian of a stable system: its factor, and how wrong that is.
#pragma once

#include "realization/similar_system.hpp"

namespace polewright::detail {

/// An error that is not worth more work.
constexpr double negligible_error = 1e-9;

/// All in the Schur basis of the system, and without its exponents. In discrete time the center is
/// 1, and Cayley's transform of the Schur form gives the continuous plant with the same Gramians.
class StableEquation {
public:
    /// For B, or with `is_dual` for C'.
    StableEquation(const SimilarSystem& system, bool discrete, bool is_dual,
                   const Interrupt& interrupt);

    /// U, for the Gramian U U'.
    const Matrix& factor() const { return u_; }

    /// The relative error of V U U' V', for V = `view`. It is a bound from the condition if that
    /// settles it, and otherwise the correction that the residual asks for. If it `may_refine`, an
    /// error that would bring a warning is corrected.
    double check(const Matrix& view, bool may_refine);

private:
    /// The X that the constant Q gives.
    Matrix solve(Matrix q) const;
    Matrix correction(const Wide& x) const;
    /// Turns the order of the states round, if the equation is the dual one.
    Matrix ordered(Matrix rows) const;

    const SimilarSystem& system_;
    bool discrete_;
    bool is_dual_;
    Matrix s_;
    /// In discrete time, sqrt(2) (A + I)^-1.
    Matrix inverse_;
    Matrix u_;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
