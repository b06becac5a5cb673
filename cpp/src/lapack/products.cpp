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

ComplexMatrix complex_product(const ComplexMatrix& a, bool adjoint, const ComplexMatrix& b) {
    ComplexMatrix c(adjoint ? a.cols() : a.rows(), b.cols());
    // The factors are only read.
    update(1, {const_cast<ComplexMatrix&>(a), adjoint}, {const_cast<ComplexMatrix&>(b)}, 0, c);
    return c;
}

}  // namespace

ComplexMatrix product(const ComplexMatrix& a, const ComplexMatrix& b) {
    return complex_product(a, false, b);
}

ComplexMatrix adjoint_product(const ComplexMatrix& a, const ComplexMatrix& b) {
    return complex_product(a, true, b);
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
