#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {
namespace {

constexpr const char* iteration = "the iteration for the singular values";

ComplexSvd complex_svd(ComplexBlock a, bool with_vectors) {
    const Index small = std::min(a.rows, a.cols);
    const Index large = std::max(a.rows, a.cols);
    ComplexSvd result{ComplexMatrix(with_vectors ? a.rows : 1, small), std::vector<double>(small),
                      ComplexMatrix(with_vectors ? small : 1, a.cols)};
    if (small == 0) return result;
    detail::LongList<double> real_work(small * (with_vectors ? (5 * small) + (2 * large) + 7 : 7));
    std::vector<int> integer_work(8 * small);
    const auto run = [&](Complex* work, Index size) {
        return call_for_info(table().zgesdd, with_vectors ? 'S' : 'N', a.rows, a.cols, a.data,
                             a.stride, result.values.data(), result.left.data(), result.left.rows(),
                             result.right_adjoint.data(), result.right_adjoint.rows(), work, size,
                             real_work.data(), integer_work.data());
    };
    require_convergence(with_workspace<Complex>(run), iteration);
    return result;
}

}  // namespace

std::vector<double> singular_values(Block a, Matrix* left, Matrix* right_transposed) {
    const Index small = std::min(a.rows, a.cols);
    std::vector<double> values(small);
    double unused = 0;
    Block u(&unused, 1, 1, 1);
    Block vt = u;
    if (left != nullptr) u = *left = Matrix(a.rows, small);
    if (right_transposed != nullptr) vt = *right_transposed = Matrix(small, a.cols);
    if (small == 0) return values;
    require_no_overflow(a);
    require_convergence(
        call_with_workspace(table().dgesvd, left != nullptr ? 'S' : 'N',
                            right_transposed != nullptr ? 'S' : 'N', a.rows, a.cols, a.data,
                            a.stride, values.data(), u.data, u.stride, vt.data, vt.stride),
        iteration);
    return values;
}

std::vector<double> singular_values(ComplexBlock a) { return complex_svd(a, false).values; }

ComplexSvd svd(ComplexBlock a) { return complex_svd(a, true); }

std::vector<double> bidiagonal_singular_values(std::vector<double> diagonal,
                                               std::vector<double> above) {
    above.resize(diagonal.size());
    std::vector<double> work(4 * diagonal.size());
    require_convergence(call_for_info(table().dlasq1, detail::length(diagonal), diagonal.data(),
                                      above.data(), work.data()),
                        iteration);
    return diagonal;
}

}  // namespace polewright::lapack
