// A pair without an E that has the fixed modes and the indices of E x' = A x + B u.
#pragma once

#include <optional>

#include "reduction/descriptor.hpp"

namespace polewright::detail {

/// It is F^-1 (A, B) with F = E. Where that would magnify the last digits of the data beyond the
/// tolerance, it is F^-1 (E, B) with F = A - shift E if that is better, and has the poles
/// 1 / (pole - shift). Solving adds no error of its own: it is refined in double-double.
class StandardPair {
public:
    StandardPair(MatrixView a, MatrixView b, MatrixView e, double tol, const Interrupt& interrupt);

    /// How much the last digits of A, B and E could change the pair, relative to its norm.
    double noise() const { return quotient_.noise; }
    /// [A B], with zero for each entry that is within `share` of what they could do to it.
    Matrix matrices(double share) const;

    /// The plant's pole for one of the pair's.
    Complex plant_pole(Complex z) const { return shift_ ? *shift_ + (1.0 / z) : z; }
    /// How much an error of the pair's pole grows on the way to this pole of the plant.
    double magnification(Complex pole) const { return shift_ ? std::norm(pole - *shift_) : 1; }
    /// From the pair's left eigenvectors to unit columns w with w^H A = pole w^H E.
    ComplexMatrix plant_directions(const ComplexMatrix& vectors) const;

private:
    /// F^-1 G, and how far the last digits of the data could move each of its entries.
    struct Quotient {
        Matrix inverse;
        Matrix value;
        Matrix errors;
        double noise = infinity;
    };

    /// G.
    Matrix numerator(std::optional<double> shift) const;
    Quotient estimate(std::optional<double> shift) const;
    void refine(const Interrupt& interrupt);

    PencilUnits units_;
    Matrix a_;
    Matrix b_;
    Matrix e_;
    std::optional<double> shift_;
    Quotient quotient_;
};

}  // namespace polewright::detail
