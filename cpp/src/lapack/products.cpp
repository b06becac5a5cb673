#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {
namespace {

/// A view as BLAS names it: stored by columns, transposed or not.
struct Operand {
    char transpose;
    Index stride;

    explicit Operand(MatrixView a) {
        const bool by_columns = a.row_stride() == 1 && a.col_stride() >= a.rows();
        transpose = by_columns ? 'N' : 'T';
        stride =
            std::max<Index>(by_columns ? a.col_stride() : std::max(a.row_stride(), a.cols()), 1);
    }
};

template <class Routine, class T>
void update_with(Routine gemm, T alpha, Factor<T> a, Factor<T> b, T beta, detail::BasicBlock<T> c) {
    if (c.rows == 0 || c.cols == 0) return;
    call(gemm, a.adjoint ? 'C' : 'N', b.adjoint ? 'C' : 'N', c.rows, c.cols,
         a.adjoint ? a.matrix.rows : a.matrix.cols, alpha, a.matrix.data, a.matrix.stride,
         b.matrix.data, b.matrix.stride, beta, c.data, c.stride);
}

ComplexMatrix complex_product(char transpose, const ComplexMatrix& a, const ComplexMatrix& b) {
    ComplexMatrix c(transpose == 'N' ? a.rows() : a.cols(), b.cols());
    if (c.rows() == 0 || c.cols() == 0 || b.rows() == 0) return c;
    call(table().zgemm, transpose, 'N', c.rows(), c.cols(), b.rows(), Complex(1), a.data(),
         a.rows(), b.data(), b.rows(), Complex(0), c.data(), c.rows());
    return c;
}

}  // namespace

ComplexMatrix product(const ComplexMatrix& a, const ComplexMatrix& b) {
    return complex_product('N', a, b);
}

ComplexMatrix adjoint_product(const ComplexMatrix& a, const ComplexMatrix& b) {
    return complex_product('C', a, b);
}

void multiply(double alpha, MatrixView a, MatrixView b, double beta, Block c) {
    if (c.rows == 0 || c.cols == 0) return;
    const Operand left(a);
    const Operand right(b);
    call(table().dgemm, left.transpose, right.transpose, c.rows, c.cols, a.cols(), alpha, a.data(),
         left.stride, b.data(), right.stride, beta, c.data, c.stride);
}

void update(double alpha, Factor<double> a, Factor<double> b, double beta, Block c) {
    update_with(table().dgemm, alpha, a, b, beta, c);
}

void update(Complex alpha, Factor<Complex> a, Factor<Complex> b, Complex beta, ComplexBlock c) {
    update_with(table().zgemm, alpha, a, b, beta, c);
}

Matrix product(MatrixView a, MatrixView b) {
    Matrix c(a.rows(), b.cols());
    multiply(1, a, b, 0, c);
    return c;
}

}  // namespace polewright::lapack
