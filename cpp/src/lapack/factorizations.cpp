#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {

void factor_qr(Block a, double* tau) {
    if (a.rows == 0 || a.cols == 0) return;
    call_with_workspace(table().dgeqrf, a.rows, a.cols, a.data, a.stride, tau);
}

void form_q(Block a, Index count, const double* tau) {
    if (a.cols == 0) return;
    call_with_workspace(table().dorgqr, a.rows, a.cols, count, a.data, a.stride, tau);
}

Matrix orthonormalize(Block a) {
    std::vector<double> tau(a.cols);
    factor_qr(a, tau.data());
    Matrix r(a.cols, a.cols);
    for (Index j = 0; j < a.cols; ++j) std::copy_n(a.column(j), j + 1, &r(0, j));
    form_q(a, a.cols, tau.data());
    return r;
}

// dormqr would apply fewer than 32 reflectors one by one, at the speed of memory.
void apply_q(Side side, Block reflectors, const double* tau, Block c) {
    if (c.rows == 0 || c.cols == 0 || reflectors.cols == 0) return;
    const bool left = side != Side::right;
    const Index width = std::min<Index>(reflectors.cols, 32);
    Matrix t(width, width);
    Matrix work(left ? c.cols : c.rows, width);
    const Index last = (reflectors.cols - 1) / width * width;
    for (Index step = 0; step <= last; step += width) {
        const Index k = side == Side::left_undone ? last - step : step;
        const Block v =
            reflectors.part(k, k, reflectors.rows - k, std::min(width, reflectors.cols - k));
        const Block target = left ? c.part(k, 0, v.rows, c.cols) : c.part(0, k, c.rows, v.rows);
        call(table().dlarft, 'F', 'C', v.rows, v.cols, v.data, v.stride, tau + k, t.data(), width);
        call(table().dlarfb, left ? 'L' : 'R', side == Side::left ? 'T' : 'N', 'F', 'C',
             target.rows, target.cols, v.cols, v.data, v.stride, t.data(), width, target.data,
             target.stride, work.data(), work.rows());
    }
}

bool invert(Block a) {
    if (a.rows == 0) return true;
    std::vector<int> pivots(a.rows);
    return call_for_info(table().dgetrf, a.rows, a.rows, a.data, a.stride, pivots.data()) == 0 &&
           call_with_workspace(table().dgetri, a.rows, a.data, a.stride, pivots.data()) == 0;
}

bool solve(Block a, Block b) {
    if (a.rows == 0 || b.cols == 0) return true;
    std::vector<int> pivots(a.rows);
    return call_for_info(table().dgesv, a.rows, b.cols, a.data, a.stride, pivots.data(), b.data,
                         b.stride) == 0;
}

bool solve(ComplexBlock a, ComplexBlock b) {
    if (a.rows == 0 || b.cols == 0) return true;
    std::vector<int> pivots(a.rows);
    return call_for_info(table().zgesv, a.rows, b.cols, a.data, a.stride, pivots.data(), b.data,
                         b.stride) == 0;
}

bool solve_positive_definite(Block a, Block b) {
    return call_for_info(table().dposv, 'L', a.rows, b.cols, a.data, a.stride, b.data, b.stride) ==
           0;
}

bool factor_cholesky(ComplexBlock a) {
    return call_for_info(table().zpotrf, 'L', a.rows, a.data, a.stride) == 0;
}

void solve_upper(ComplexBlock r, bool adjoint, Complex* x) {
    call(table().ztrsv, 'U', adjoint ? 'C' : 'N', 'N', r.rows, r.data, r.stride, x, Index{1});
}

void solve_cholesky(ComplexBlock factor, Complex* x) {
    for (const char transpose : {'N', 'C'}) {
        call(table().ztrsv, 'L', transpose, 'N', factor.rows, factor.data, factor.stride, x,
             Index{1});
    }
}

}  // namespace polewright::lapack
