#include "distance/pencil.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

Matrix square_factor(MatrixView b) {
    const Index n = b.rows();
    Matrix tall(b.transposed());
    std::vector<double> tau(n);
    lapack::factor_qr(tall, tau.data());
    Matrix factor(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = j; i < n; ++i) factor(i, j) = tall(j, i);
    }
    return factor;
}

}  // namespace

Pencil::Pencil(MatrixView a, MatrixView b)
    : both_(b.cols() > b.rows() ? side_by_side(a, square_factor(b)) : side_by_side(a, b)) {}

ComplexMatrix Pencil::at(Complex z) const {
    ComplexMatrix shifted(both_.rows(), both_.cols());
    std::copy_n(both_.data(), both_.rows() * both_.cols(), shifted.data());
    for (Index i = 0; i < order(); ++i) shifted(i, i) -= z;
    return shifted;
}

std::vector<double> Pencil::singular_values(Complex z) const {
    if (z.imag() == 0) {
        Matrix shifted = both_;
        for (Index i = 0; i < order(); ++i) shifted(i, i) -= z.real();
        return lapack::singular_values(shifted);
    }
    ComplexMatrix shifted = at(z);
    return lapack::singular_values(shifted);
}

Sample Pencil::sample(Complex z) const {
    const Index last = order() - 1;
    ComplexMatrix shifted = at(z);
    const lapack::ComplexSvd svd = lapack::svd(shifted);
    Sample result{z, svd.values[last], 0, {&svd.left(0, last), &svd.left(0, last) + order()}};
    // d sigma = -Re(dz u^H v), over the first n entries of v: the thesis's equation (29).
    for (Index i = 0; i < order(); ++i)
        result.gradient -= result.left[i] * svd.right_adjoint(last, i);
    return result;
}

}  // namespace polewright::detail
