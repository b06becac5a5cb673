#include "placement/methods/multi/dense_pencil.hpp"

#include "placement/methods/multi/band_pair.hpp"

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
        std::vector<double> values = lapack::singular_values(real, &left, &right);
        svd_ = {as_complex(left), std::move(values), as_complex(right)};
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
    return adjoint(rows_of(svd_.right_adjoint, rank, length(svd_.values) - rank).view());
}

ComplexMatrix DensePencil::solve(const ComplexMatrix& right) const {
    ComplexMatrix along = lapack::adjoint_product(rows_of(svd_.left, 0, n_), right);
    for (Index i = 0; i < along.rows(); ++i) {
        const bool counts = i < n_ && svd_.values[i] > epsilon * svd_.values[0];
        for (Index j = 0; j < along.cols(); ++j) along(i, j) *= counts ? 1 / svd_.values[i] : 0;
    }
    return lapack::adjoint_product(svd_.right_adjoint, along);
}

}  // namespace polewright::detail
