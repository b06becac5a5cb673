#include <array>

#include "kernels/dispatch.hpp"
#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {
namespace {

/// Up to this size LAPACK's calls cost more than their arithmetic.
constexpr Index largest_small_size = 32;

bool is_small(Block a) { return std::max(a.rows, a.cols) <= largest_small_size; }

/// Applies reflector k of a QR factorization to the rows of C from k on, or to its columns.
void reflect(bool from_left, Block reflectors, Index k, double tau, Block c) {
    const Block target =
        from_left ? c.part(k, 0, c.rows - k, c.cols) : c.part(0, k, c.rows, c.cols - k);
    if (tau == 0 || target.rows == 0 || target.cols == 0) return;
    std::array<double, largest_small_size> v;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    std::copy_n(&reflectors(k, k), reflectors.rows - k, v.begin());
    v[0] = 1;
    kernels::narrow_build().reflect_small(from_left, v.data(), tau, target.data, target.rows,
                                          target.cols, target.stride);
}

/// Returns how many columns it has done. It leaves to LAPACK one whose squares are out of range.
Index factor_small(Block a, double* tau) {
    const Index count = std::min(a.rows, a.cols);
    for (Index k = 0; k < count; ++k) {
        const Block tail = a.part(k + 1, k, a.rows - k - 1, 1);
        const double rest = detail::largest_entry(tail);
        tau[k] = 0;
        if (rest == 0) continue;
        const double alpha = a(k, k);
        if (!(rest > 0x1p-400 && rest + std::abs(alpha) < 0x1p400)) return k;
        a(k, k) = -std::copysign(detail::frobenius_norm(a.part(k, k, a.rows - k, 1)), alpha);
        tau[k] = (a(k, k) - alpha) / a(k, k);
        const double factor = 1 / (alpha - a(k, k));
        for (Index i = 0; i < tail.rows; ++i) tail(i, 0) *= factor;
        reflect(true, a, k, tau[k], a.part(0, k + 1, a.rows, a.cols - k - 1));
    }
    return count;
}

}  // namespace

void factor_qr(Block a, double* tau) {
    const Index done = is_small(a) ? factor_small(a, tau) : 0;
    a = a.part(done, done, a.rows - done, a.cols - done);
    tau += done;
    if (a.rows == 0 || a.cols == 0) return;
    call_with_workspace(table().dgeqrf, a.rows, a.cols, a.data, a.stride, tau);
}

void form_q(Block a, Index count, const double* tau) {
    if (a.cols == 0) return;
    if (!is_small(a)) {
        call_with_workspace(table().dorgqr, a.rows, a.cols, count, a.data, a.stride, tau);
        return;
    }
    for (Index k = a.cols - 1; k >= 0; --k) {
        const double factor = k < count ? tau[k] : 0;
        reflect(true, a, k, factor, a.part(0, k + 1, a.rows, a.cols - k - 1));
        for (Index i = 0; i < a.rows; ++i) a(i, k) = i > k && factor != 0 ? -factor * a(i, k) : 0;
        a(k, k) = 1 - factor;
    }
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
    if (is_small(c) && is_small(reflectors)) {
        for (Index step = 0; step < reflectors.cols; ++step) {
            const Index k = side == Side::left_undone ? reflectors.cols - 1 - step : step;
            reflect(left, reflectors, k, tau[k],
                    left ? c.part(0, 0, reflectors.rows, c.cols)
                         : c.part(0, 0, c.rows, reflectors.rows));
        }
        return;
    }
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
