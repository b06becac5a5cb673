// A smooth stand-in for the peak of mu(T - I/2), where T(s) = G (s - L)^-1 Y B is the closed loop
// in the basis of its eigenvectors. It only guides a search, so a grid of frequencies will do.
#pragma once

#include <optional>

#include "placement/methods/multi/subspace_cost.hpp"

namespace polewright::detail {

/// The poles of a balanced pair, less that of a state at rest.
struct Rates {
    std::vector<Complex> poles;
    /// The size against which each is measured.
    std::vector<double> scales;
    /// Of the circle of stability, which passes through zero. Zero in continuous time.
    double radius = 0;

    /// The distance of pole k from the edge of stability.
    double depth(Index k) const;
    /// The point of that edge which is `distance` from zero, or else the farthest.
    Complex on_edge(double distance) const;
};

/// Steps of Osborne's iteration on the `units` u, towards the least sum of u_i squares_ij / u_j.
/// They stay within a bound, since a loop that is coupled one way only has no least sum.
void even_out(MatrixView squares, double* units);

class Peaks {
public:
    Peaks(const std::vector<Subspace>& subspaces, const Rates& rates, Index inputs);

    /// The logarithm of the 18-norm of all singular values at all frequencies. `left` is (Y B)'.
    double evaluate(MatrixView g, MatrixView left);
    /// Its gradients in those.
    MatrixView in_right() const { return in_right_; }
    MatrixView in_left() const { return in_left_; }
    /// Takes, at each frequency, the units of the inputs that suit the point last evaluated.
    void fit_input_units();

private:
    /// E (E' E)^8 for frequency k, in place of E / `scale`. Returns the trace of (E' E)^9.
    double raise(Index k, double scale);

    Index m_;
    /// Row j of (s - L)^-1 has `own_` on the diagonal, and `shared_` in column `partners_[j]`.
    ComplexMatrix own_;
    ComplexMatrix shared_;
    std::vector<Index> partners_;
    Matrix units_;  // squared, a column for each frequency
    /// The transposes of (s - L)^-1 Y B and of T, one frequency under another.
    ComplexMatrix solved_;
    ComplexMatrix response_;
    ComplexMatrix gradients_;
    ComplexMatrix work_;
    Matrix in_right_;
    Matrix in_left_;
};

}  // namespace polewright::detail
