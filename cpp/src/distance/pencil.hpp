// The pencil [A - zI, B], whose smallest singular value sigma(z) is how far the pair is from having
// the fixed pole z.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

struct Sample {
    Complex point;
    double value = infinity;
    Complex gradient;           ///< The derivatives of sigma along the real and the imaginary axis.
    std::vector<Complex> left;  ///< The left singular vector.
    bool is_plane = false;      ///< Whether the parts of `left` span a real plane instead.
};

class Pencil {
public:
    /// For at least one state, and entries whose squares cannot overflow.
    Pencil(MatrixView a, MatrixView b);

    Index order() const { return both_.rows(); }
    MatrixView a() const { return part(both_, 0, 0, order(), order()); }
    /// [A B]. A B with more columns than rows is replaced by a square one with the same B B'.
    MatrixView both() const { return both_; }

    ComplexMatrix at(Complex z) const;
    std::vector<double> singular_values(Complex z) const;
    Sample sample(Complex z) const;

private:
    Matrix both_;
};

}  // namespace polewright::detail
