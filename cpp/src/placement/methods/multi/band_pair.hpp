// A pair with r inputs in band form: B is upper triangular, and A has r diagonals under its main
// one. This is the staircase form with triangular steps, reached without deciding any rank.
#pragma once

#include "core/entries.hpp"
#include "core/storage.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

class BandPair {
public:
    BandPair(MatrixView a, MatrixView b, const Interrupt& interrupt);

    /// The pair on the states that are not yet deflated.
    Block a() { return Block(both_).part(done_, inputs() + done_, order(), order()); }
    Block b() { return Block(both_).part(done_, 0, order(), inputs()); }
    Index order() const { return both_.rows() - done_; }
    Index inputs() const { return both_.cols() - both_.rows(); }
    /// Every state, the deflated ones first, in the coordinates of the pair as it was given.
    const Matrix& basis() const { return basis_; }

    /// Turns the span of `x`, which some gain leaves invariant, onto the leading states and drops
    /// them. Leaves in the top of `x` its triangular coordinates in those states.
    void deflate(Block x);

private:
    Block active_basis() { return Block(basis_).part(0, done_, basis_.rows(), order()); }
    /// The part of column j of [B A] that is below the band.
    Block outside_band(Index j);
    void reduce();

    Matrix both_;  // [B A]
    Matrix basis_;
    Index done_ = 0;
    double negligible_;
    const Interrupt& interrupt_;
};

/// The pairs (g, x) with (A - pole) x = B g: the eigenvectors x that a gain with K x = g can give
/// the pole. They are held as reflectors, in an orthonormal basis of r members.
class AdmissibleVectors {
public:
    AdmissibleVectors(BandPair& pair, kernels::Shift pole);

    /// The combinations of the basis that `coefficients` give, each as g above x.
    ComplexMatrix combine(const ComplexMatrix& coefficients) const;
    ComplexMatrix all() const { return combine(as_complex(identity(input_part_.rows()))); }
    /// The part of the orthonormal basis that belongs to the inputs, to a constant factor.
    const ComplexMatrix& input_part() const { return input_part_; }
    /// Small if the pole is nearly one that feedback cannot move.
    double least_pivot() const { return least_pivot_; }

private:
    ComplexMatrix reflectors_;
    ComplexMatrix input_part_;
    double input_scale_;
    double least_pivot_;
};

/// The real parts of the columns of `z` or, for a complex pole, each real and then imaginary part.
Matrix real_form(const ComplexMatrix& z, kernels::Shift pole);

/// The inverse of `real_form`.
ComplexMatrix complex_form(MatrixView parts, kernels::Shift pole);

/// The right singular vectors of `z` as columns, real for a real pole, and its singular values.
std::pair<ComplexMatrix, std::vector<double>> right_singular_vectors(ComplexMatrix z,
                                                                     kernels::Shift pole);

inline ComplexMatrix rows_of(const ComplexMatrix& z, Index first, Index count) {
    return ComplexMatrix({z.data() + first, count, z.cols(), 1, z.rows()});
}

inline ComplexMatrix columns_of(const ComplexMatrix& z, Index first, Index count) {
    return ComplexMatrix({z.data() + (first * z.rows()), z.rows(), count, 1, z.rows()});
}

}  // namespace polewright::detail
