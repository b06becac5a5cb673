// The gains that solve some pole equations form a surface. This walks onto it, and along it.
#pragma once

#include <optional>

#include "core/lbfgs.hpp"
#include "placement/methods/search/pole_equations.hpp"

namespace polewright::detail {

/// Returns the value, or infinity, and sets the second argument, zero at first, to its gradient.
using GainCost = std::function<double(MatrixView, Matrix&)>;

/// The logarithm of the Frobenius norm of `gain` - `center` over `units`, entry by entry, without
/// the entries whose unit is zero. Adds its gradient to `gradient`.
double log_distance(MatrixView gain, MatrixView center, const Matrix& units, Matrix& gradient);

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

    /// For simple roots, moves a distant `gain` towards the surface. True if it ends within `tol`
    /// of it, relatively.
    bool follow_homotopy(Matrix& gain, double tol = 1e-6);

    /// From a gain on the surface, towards the one that is locally nearest to `center`, until ten
    /// steps gain less than the fraction `tol`, or the offset along the surface is under the
    /// fraction `flat`.
    Matrix approach(Matrix gain, MatrixView center, double tol, double flat);
    /// Lessens any cost from a gain on the surface, with a first `step` of that length. Returns its
    /// last value.
    double descend(Matrix& gain, const GainCost& cost, double step, const Descent& descent);

private:
    Point coordinates(MatrixView gain) const;
    Matrix gain_at(const Point& point) const;
    /// Counts one step. False if none was left.
    bool spend();
    bool project(Point& point, double contraction);
    /// Sets `normals_` to the gradients in the coordinates, for the columns of `jacobian`.
    void set_normals(const Matrix& jacobian);
    void factor();
    /// The least change that has these effects on the equations whose normals were factored.
    Point least_change(std::vector<double> effects) const;
    void keep_tangent(Point& direction) const;

    const PoleEquations& equations_;
    const Interrupt& interrupt_;
    Matrix units_;
    std::vector<Index> free_;  // the largest units first, which Householder's method needs
    Index allowance_ = 1000;
    Linearization linear_;
    Matrix normals_;
    Matrix factored_;
    std::vector<double> tau_;
};

}  // namespace polewright::detail
