// Hammarling's method, by recursive halving. For the last states it finds U, and with it the M and
// G for which S U = U M and B = U G. Then M + M' = -G G', so M is known from G but for its diagonal
// blocks, and nothing is inverted. The rows above follow from one Sylvester equation in S and M.
#include "equations/hammarling.hpp"

#include <array>

#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Scales a row to the length sqrt(-2 `rate`), and returns the factor that it took out.
template <class T>
double take_out_factor(BasicBlock<T> row, double rate) {
    double largest = 0;
    for (Index j = 0; j < row.cols; ++j) largest = std::max(largest, rough_size(row(0, j)));
    if (largest < 0x1p-900) {
        multiply_entries(row, 0.0);
        return 0;
    }
    multiply_entries(row, 1 / largest);
    const double rest = frobenius_norm(row) / std::sqrt(-2 * rate);
    multiply_entries(row, 1 / rest);
    return largest * rest;
}

/// The unitary matrix whose first column is along (x, y).
ComplexMatrix unitary_along(Complex x, Complex y) {
    const double size = std::hypot(std::abs(x), std::abs(y));
    if (size == 0) return {{1, 0}, {0, 1}};
    return {{x / size, -std::conj(y) / size}, {y / size, std::conj(x) / size}};
}

/// One 2 by 2 block, in its complex Schur form and then turned real again. `b` becomes G.
void factor_pair(Block s, Block b, Block u, Block m) {
    const double half = (s(0, 0) - s(1, 1)) / 2;
    Complex root = std::sqrt(Complex((half * half) + (s(0, 1) * s(1, 0))));
    if (root.real() * half < 0) root = -root;
    const ComplexMatrix q = unitary_along(half + root, s(1, 0));
    ComplexMatrix t = lapack::adjoint_product(q, lapack::product(as_complex(s), q));
    const double mean = (s(0, 0) + s(1, 1)) / 2;
    t(0, 0) = mean + root;
    t(1, 1) = mean - root;
    ComplexMatrix g = lapack::adjoint_product(q, as_complex(b));
    const auto row = [&](Index i) { return ComplexBlock(g).part(i, 0, 1, g.cols()); };
    const auto overlap = [&] {
        Complex sum = 0;
        for (Index j = 0; j < g.cols(); ++j) sum += g(0, j) * std::conj(g(1, j));
        return sum;
    };
    ComplexMatrix v(2, 2);
    v(1, 1) = take_out_factor(row(1), t(1, 1).real());
    v(0, 1) = -(overlap() + (t(0, 1) * v(1, 1))) / (t(0, 0) + std::conj(t(1, 1)));
    for (Index j = 0; j < g.cols(); ++j) g(0, j) -= v(0, 1) * g(1, j);
    v(0, 0) = take_out_factor(row(0), t(0, 0).real());
    t(0, 1) = -overlap();
    t(1, 0) = 0;

    // Q V = U W for a unitary W, and the U with a positive diagonal is real.
    v = lapack::product(q, v);
    if (largest_entry(as_doubles(v)) == 0) {
        set_to_zero(b);
        return copy(s, m);
    }
    ComplexMatrix w = unitary_along(v(1, 1), -v(1, 0));
    const Complex corner = (v(0, 0) * w(0, 0)) + (v(0, 1) * w(1, 0));
    if (corner != 0.0)
        multiply_entries(ComplexBlock(w).part(0, 0, 2, 1), std::conj(corner) / std::abs(corner));
    copy(component(lapack::product(v, w), 0), u);
    u(1, 0) = 0;
    copy(component(lapack::adjoint_product(w, g), 0), b);
    const ComplexMatrix turned = lapack::adjoint_product(w, lapack::product(t, w));
    lapack::multiply(-0.5, b, b.view().transposed(), 0, m);
    const double skew = (turned(0, 1).real() - turned(1, 0).real()) / 2;
    m(0, 1) += skew;
    m(1, 0) -= skew;
    if (m(0, 0) + m(1, 1) == 0) copy(s, m);
}

void factor_halves(Block s, Block b, Block u, Block m, const Interrupt& interrupt) {
    const Index n = s.rows;
    if (n == 1) {
        u(0, 0) = take_out_factor(b, s(0, 0));
        m(0, 0) = s(0, 0);
        return;
    }
    if (n == 2 && s(1, 0) != 0) return factor_pair(s, b, u, m);
    const Index k = (n / 2) + (s(n / 2, (n / 2) - 1) != 0 ? 1 : 0);
    const Index rest = n - k;
    const auto head = [=](Block x) { return x.part(0, 0, k, k); };
    const auto tail = [=](Block x) { return x.part(k, k, rest, rest); };
    const auto link = [=](Block x) { return x.part(0, k, k, rest); };
    const Block upper = b.part(0, 0, k, b.cols);
    const Block lower = b.part(k, 0, rest, b.cols);
    factor_halves(tail(s), lower, tail(u), tail(m), interrupt);
    lapack::update(-1, {link(s)}, {tail(u)}, 0, link(u));
    lapack::update(-1, {upper}, {lower, true}, 1, link(u));
    solve_triangular<double>({}, head(s), tail(m), link(u), interrupt);
    lapack::update(-1, {link(u)}, {lower}, 1, upper);
    factor_halves(head(s), upper, head(u), head(m), interrupt);
    lapack::update(-1, {upper}, {lower, true}, 0, link(m));
}

}  // namespace

Matrix hammarling_factor(Matrix s, Matrix b, const Interrupt& interrupt) {
    Matrix u(s.rows(), s.rows());
    Matrix m = u;
    if (s.rows() > 0 && b.cols() > 0) factor_halves(s, b, u, m, interrupt);
    return u;
}

}  // namespace polewright::detail
