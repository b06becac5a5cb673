#include "lapack/lapack.hpp"

#include "lapack/call.hpp"

namespace polewright::lapack {
namespace {

/// A view as BLAS names it: stored by columns, transposed or not.
struct Operand {
    char transpose;
    Index stride;

    explicit Operand(MatrixView a) {
        const bool by_columns = a.row_stride() == 1 && a.col_stride() >= a.rows();
        transpose = by_columns ? 'N' : 'T';
        stride = std::max<Index>(by_columns ? a.col_stride() : a.row_stride(), 1);
    }
};

}  // namespace

void multiply(double alpha, MatrixView a, MatrixView b, double beta, Block c) {
    if (c.rows == 0 || c.cols == 0) return;
    const Operand left(a);
    const Operand right(b);
    call(table().dgemm, left.transpose, right.transpose, c.rows, c.cols, a.cols(), alpha, a.data(),
         left.stride, b.data(), right.stride, beta, c.data, c.stride);
}

void hessenberg(Block a, double* tau) {
    call_with_workspace(table().dgehrd, a.rows, Index{1}, a.rows, a.data, a.stride, tau);
}

std::vector<Complex> eigenvalues(Block a, Block vectors) {
    const Index n = a.rows;
    if (n == 0) return {};
    std::vector<double> real(n);
    std::vector<double> imag(n);
    double unused = 0;
    const bool wanted = vectors.rows > 0;
    const int info = call_with_workspace(table().dgeev, 'N', wanted ? 'V' : 'N', n, a.data,
                                         a.stride, real.data(), imag.data(), &unused, Index{1},
                                         wanted ? vectors.data : &unused, vectors.stride);
    require_convergence(info, "the QR iteration for the eigenvalues");
    std::vector<Complex> values(n);
    for (Index i = 0; i < n; ++i) values[i] = {real[i], imag[i]};
    return values;
}

bool invert(Block a) {
    if (a.rows == 0) return true;
    std::vector<int> pivots(a.rows);
    return call_for_info(table().dgetrf, a.rows, a.rows, a.data, a.stride, pivots.data()) == 0 &&
           call_with_workspace(table().dgetri, a.rows, a.data, a.stride, pivots.data()) == 0;
}

std::vector<double> bidiagonal_singular_values(std::vector<double> diagonal,
                                               std::vector<double> above) {
    above.resize(diagonal.size());
    std::vector<double> work(4 * diagonal.size());
    const int info = call_for_info(table().dlasq1, detail::length(diagonal), diagonal.data(),
                                   above.data(), work.data());
    require_convergence(info, "the iteration for the singular values");
    return diagonal;
}

}  // namespace polewright::lapack
