// The equations in K that make some poles eigenvalues of the loop u = -K y, y = C x + D u.
//
// Let the columns of [G; X] span the solutions of (A - s) x = B g, and W = C X - D G. Then s is a
// pole exactly if M(s) = G - K W is singular: a small matrix, and linear in K. Eliminating all but
// w of its pivots leaves a w by w matrix. A pole has k copies, in w Jordan chains of nearly equal
// length, if the Taylor series of that matrix vanishes to order k / w.
#pragma once

#include "placement/methods/search/elimination.hpp"
#include "placement/problem/output_plant.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// A real pole, or a pair, with `count` copies and `width` independent eigenvectors.
struct Root {
    kernels::Shift pole;
    Index count = 1;
    Index width = 1;

    Index parts() const { return pole.imag == 0 ? 1 : 2; }
};

/// Each distinct pole, in a single Jordan chain.
std::vector<Root> roots_of(const std::vector<Shift>& shifts);

/// det M at one root, in factors that stay within range.
struct Determinant {
    Complex rest;
    Complex pivots;
    int exponent = 0;

    Complex over(const Determinant& other) const {
        return scale_binary(rest / other.rest * (pivots / other.pivots), exponent - other.exponent);
    }
};

struct Determinants {
    std::vector<Determinant> values;
    /// As in `Linearization`, in units of each one's pivots.
    Matrix jacobian;
};

struct Linearization {
    std::vector<double> residuals;
    /// A column for each equation, of unit length: its gradient in the entries of K, by columns.
    Matrix jacobian;
    /// The largest residual, relative to its terms. Infinite if they could not be formed.
    double error = 0;
};

class PoleEquations {
public:
    /// For a balanced plant.
    PoleEquations(const PlantView& plant, std::vector<Root> roots, const Interrupt& interrupt);

    const std::vector<Root>& roots() const { return roots_; }
    void set_widths(const std::vector<Index>& widths);
    /// Those of the loop that `gain` makes, if it has the poles.
    std::vector<Index> widths_at(MatrixView gain) const;

    void linearize(MatrixView gain, Linearization& result) const;
    /// For simple roots. Unlike the residuals above, these are smooth far from a solution.
    Determinants determinants(MatrixView gain) const;

private:
    class Series;

    Matrix defects(MatrixView gain) const;
    ComplexMatrix term(MatrixView all, Index root, Index order) const;

    std::vector<Root> roots_;
    /// The Taylor coefficients of G and W at each root, side by side in real form.
    Matrix g_;
    Matrix w_;
    std::vector<Index> first_column_;
};

}  // namespace polewright::detail
