// How far a pair is, by real changes, from having the fixed poles z and conj(z).
//
// Let T = [x, a; -b, x], whose eigenvalues are x +- i sqrt(a b). Such a change makes the real
// matrix P = [I (x) A - T (x) I, I (x) B] lose two ranks, so the second least singular value of P
// bounds it, and the best a / b attains it (Hu and Davison, "Real controllability/stabilizability
// radius of LTI systems").
#pragma once

#include <functional>

#include "distance/cell_bounds.hpp"

namespace polewright::detail {

class RealPairs {
public:
    /// `spend` is called before each factorization. `norm` bounds that of the pencil.
    RealPairs(const Pencil& pencil, double norm, std::function<void()> spend)
        : pencil_(pencil), norm_(norm), spend_(std::move(spend)) {}

    static constexpr Index most_factorizations = 45;  ///< In one call.

    /// The distance for z, and its gradient. The parts of `left` span the plane to cut off.
    Sample sample(Complex z);

    /// Also whether the distance near the cell's center is below `target`, if it got to know.
    struct Bound {
        double value = 0;
        bool holds_better = false;
    };
    Bound bound(const Rectangle& cell, double target);

private:
    struct Probe {
        double b = 0;
        double value = 0;
        double rise = 0;  ///< Its slope in log b, with the eigenvalues held.
        Complex gradient;
        Matrix left;
    };

    Matrix stacked(double x, double a, double b) const;
    Probe probe(Complex z, double b);
    /// The best b, until `is_enough` accepts a probe and what more could be gained.
    Probe climb(Complex z, const std::function<bool(const Probe&, double)>& is_enough);

    const Pencil& pencil_;
    double norm_;
    std::function<void()> spend_;
    double last_ratio_ = 2;  // b / y
};

/// The real change that cuts the plane of `left`'s parts off from the inputs and the other states.
struct RealChange {
    Matrix change;  ///< Of [A B].
    double size = 0;
    Complex pole;
};
RealChange cut_off_plane(MatrixView both, const std::vector<Complex>& left);

/// Turns the plane until its change has the size `aim`, or is locally least. That is needed where
/// singular values coincide, since not every one of their vectors then spans the right plane.
void turn_plane(MatrixView both, double aim, std::vector<Complex>& left);

}  // namespace polewright::detail
