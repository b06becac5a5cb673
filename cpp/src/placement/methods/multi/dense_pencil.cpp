#include "placement/methods/multi/dense_pencil.hpp"

#include "core/entries.hpp"

namespace polewright::detail {

DensePencil::DensePencil(MatrixView a, MatrixView b, kernels::Shift pole, MatrixView e)
    : n_(a.rows()) {
    // Rows of zeros make it square, so that the thin factors hold the null space.
    const Index m = b.cols();
    Matrix real(m + n_, m + n_);
    add_multiple(-1, b, Block(real).part(0, 0, n_, m));
    copy(a, Block(real).part(0, m, n_, n_));
    const Matrix weights = e.rows() > 0 ? Matrix(e) : identity(n_);
    add_multiple(-pole.real, weights, Block(real).part(0, m, n_, n_));
    if (pole.imag == 0) {
        Matrix left;
        Matrix right;
        svd_.values = lapack::singular_values(real, &left, &right);
        svd_.left = as_complex(left);
        svd_.right_adjoint = as_complex(right);
        return;
    }
    ComplexMatrix pencil = as_complex(real);
    for (Index k = 0; k < n_ * n_; ++k)
        pencil(k % n_, m + (k / n_)).imag(-pole.imag * weights.data()[k]);
    svd_ = lapack::svd(pencil);
}

ComplexMatrix DensePencil::null_space(Index fixed) const {
    Index rank = n_;
    while (rank > std::max<Index>(n_ - fixed, 0) && svd_.values[rank - 1] <= 1e-9 * svd_.values[0])
        --rank;
    const Index size = svd_.right_adjoint.rows();
    return adjoint(ComplexMatrixView(svd_.right_adjoint.data() + rank, size - rank, size, 1, size));
}

ComplexMatrix DensePencil::solve(const ComplexMatrix& right) const {
    const Index size = svd_.left.rows();
    ComplexMatrix padded(size, right.cols());
    for (Index j = 0; j < right.cols(); ++j) std::copy_n(&right(0, j), n_, &padded(0, j));
    ComplexMatrix along = lapack::adjoint_product(svd_.left, padded);
    for (Index i = 0; i < size; ++i) {
        const bool counts = i < n_ && svd_.values[i] > epsilon * svd_.values[0];
        multiply_entries(ComplexBlock(along).part(i, 0, 1, along.cols()),
                         counts ? 1 / svd_.values[i] : 0);
    }
    return lapack::adjoint_product(svd_.right_adjoint, along);
}

}  // namespace polewright::detail
