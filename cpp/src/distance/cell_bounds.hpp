// Lower bounds on sigma(z), at a point and over a rectangle.
#pragma once

#include <array>
#include <optional>

#include "distance/pencil.hpp"

namespace polewright::detail {

struct Rectangle {
    Complex low;
    Complex high;

    double width() const { return high.real() - low.real(); }
    double height() const { return high.imag() - low.imag(); }
    Complex center() const { return low + (0.5 * (high - low)); }
    /// Lower left, lower right, upper left, upper right.
    std::array<Complex, 4> corners() const {
        return {low, Complex(high.real(), low.imag()), Complex(low.real(), high.imag()), high};
    }
};

/// Bounds sigma at a point by Cholesky factorizations of the pencil's Gram matrix, several times
/// faster than an SVD. Squaring loses the small values, so it may have to decline.
class GramBound {
public:
    /// `norm` bounds the pencil's 2-norm wherever it will be asked about.
    GramBound(const Pencil& pencil, double norm);

    /// A proved bound that is at least `level`, and most of the way from there to sigma(z).
    std::optional<double> above(Complex z, double level);

private:
    /// Whether sigma(z)^2 exceeds `square`, rounding included. Leaves the factor in `factor_`.
    bool exceeds(Complex z, double square);

    MatrixView a_;
    Matrix transposed_;
    Matrix gram_;
    double rounding_;
    ComplexMatrix factor_;
    ComplexMatrix vector_;
    Matrix start_;
};

/// From bounds at the corners. sigma^2 - |z|^2 is a minimum of affine functions, so it is concave
/// and lies above any affine function that is below it at the corners. The loss is of second order,
/// but measured against 1 however flat sigma is.
double bound_by_concavity(const Rectangle& cell, const std::array<double, 4>& corners);

/// From a polynomial R(z) that is nearly a right inverse of the pencil on the cell, since then
/// sigma is nearly 1 / |R| or more. It costs some ten SVDs, but covers wide cells where sigma is
/// small and flat, as when A is far from normal. Zero if the series does not converge on the cell.
double bound_by_series(const Pencil& pencil, const Rectangle& cell);

}  // namespace polewright::detail
