// The gains that solve some pole equations form a surface. This walks onto it, and along it.
#pragma once

#include <optional>

#include "core/lbfgs.hpp"
#include "placement/methods/search/pole_equations.hpp"

namespace polewright::detail {

/// Returns the value, or infinity, and sets the second argument to its slopes.
using GainCost = std::function<double(MatrixView, Matrix&)>;

class GainSurface {
public:
    /// Distances are the Frobenius norm of K over `units`, entry by entry. An entry whose unit is
    /// zero is held at zero.
    GainSurface(const PoleEquations& equations, MatrixView units, const Interrupt& interrupt);

    /// Ratios of one Newton step to the last. Steps that do not shrink might end anywhere, and
    /// those that shrink briskly show that the equations are nearly linear over them.
    static constexpr double patient = 0.9;
    static constexpr double brisk = 0.1;

    /// Limits the Newton steps of all that follows.
    void allow(Index steps) { allowance_ = steps; }

    /// By Newton's steps of least length. Empty unless each shrinks by `contraction`.
    std::optional<Matrix> reach(MatrixView start, double contraction = patient);

    /// From a gain on the surface, towards the one that is locally nearest to `center`, until ten
    /// steps gain less than the fraction `tol`, or the offset along the surface is under the
    /// fraction `flat`.
    Matrix approach(MatrixView gain, MatrixView center, double tol, double flat);
    /// Lessens any cost from a gain on the surface, with a first `step` of that length. Returns its
    /// last value.
    double descend(Matrix& gain, const GainCost& cost, double step, const Descent& descent);

private:
    Point coordinates(MatrixView gain) const;
    Matrix gain_at(const Point& point) const;
    bool project(Point& point, double contraction);
    double descend(Point& point, const Cost& cost, double step, const Descent& descent);
    void factor();
    /// Subtracts the least change that has these effects on the equations. Returns its length.
    double cancel(std::vector<double> effects, Point& point) const;
    void keep_tangent(Point& direction) const;

    const PoleEquations& equations_;
    const Interrupt& interrupt_;
    Matrix units_;
    std::vector<Index> free_;  // the largest units first, which Householder's method needs
    Index allowance_ = 1000;
    Linearization linear_;
    Matrix normals_;
    Matrix triangle_;
};

}  // namespace polewright::detail
