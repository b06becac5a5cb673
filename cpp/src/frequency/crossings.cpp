#include "frequency/crossings.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/units.hpp"
#include "spectrum/small_eigenvalues.hpp"

namespace polewright::detail {
namespace {

/// The zeros of the square system [A B; C D] with `n` states.
std::vector<Complex> square_system_zeros(Matrix whole, Index n) {
    require_in_range(whole, "the response");
    const Index m = whole.rows() - n;
    const Block all = whole;
    // They are the eigenvalues of A - B D^-1 C, unless forming that would round too much of A away.
    constexpr double most_growth = 0x1p12;
    Matrix a = copy_of(all.part(0, 0, n, n));
    Matrix d = copy_of(all.part(n, n, m, m));
    if (Matrix c = copy_of(all.part(n, 0, m, n)); lapack::solve(d, c)) {
        const double size = largest_entry(a);
        lapack::multiply(-1, all.part(0, n, n, m), c, 1, a);
        if (largest_entry(a) <= most_growth * size) return small_eigenvalues(std::move(a));
    }
    const std::vector<int> units = balancing_units(whole, {});
    whole = in_units(whole, units, units);
    Matrix e(n + m, n + m);
    for (Index i = 0; i < n; ++i) e(i, i) = 1;
    return lapack::pencil_eigenvalues(whole, e);
}

/// Zeros off the axis come in pairs that mirror each other in it. So rounding has moved a zero off
/// the axis if it has no such partner, and no tolerance on its real part is needed.
std::vector<double> imaginary_zeros(Matrix whole, Index n) {
    const std::vector<Complex> zeros = square_system_zeros(std::move(whole), n);
    std::vector<double> found;
    for (const Complex zero : zeros) {
        const auto mirrors = [zero](Complex other) {
            return rough_size(other + std::conj(zero)) < std::abs(zero.real()) / 1024;
        };
        if (zero != 0.0 && zero.imag() >= 0 && zero.real() != infinity &&
            std::none_of(zeros.begin(), zeros.end(), mirrors))
            found.push_back(zero.imag() > 0 ? zero.imag() : std::abs(zero));
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

/// Makes B and C alike in size, and multiplies their product by `factor`.
void share_gain(Matrix& b, Matrix& c, double factor) {
    const int exponent = normalize(b) + normalize(c) + exponent_of(factor);
    multiply_entries<double>(b, scale_binary(factor, -exponent_of(factor)));
    scale_binary(b, exponent / 2);
    scale_binary(c, exponent - (exponent / 2));
}

/// G(s) and G(-s)' side by side, with their inputs and then their outputs in that order.
Matrix with_adjoint(MatrixView a, MatrixView b, MatrixView c, MatrixView d) {
    const Index n = a.rows();
    const Index m = d.cols();
    const Index p = d.rows();
    Matrix whole((2 * n) + p + m, (2 * n) + m + p);
    const auto put = [&](double sign, MatrixView block, Index i, Index j) {
        add_multiple(sign, block, Block(whole).part(i, j, block.rows(), block.cols()));
    };
    put(1, a, 0, 0);
    put(1, b, 0, 2 * n);
    put(1, c, 2 * n, 0);
    put(1, d, 2 * n, 2 * n);
    put(-1, a.transposed(), n, n);
    put(-1, c.transposed(), n, (2 * n) + m);
    put(1, b.transposed(), (2 * n) + p, n);
    put(1, d.transposed(), (2 * n) + p, (2 * n) + m);
    return whole;
}

/// The w for which -w^2 may be a zero of c (x - A^2)^-1 b + d. That is a problem of half the order,
/// but squaring loses the slow poles of a stiff system.
std::vector<double> zeros_in_square(const Matrix& a, Matrix b, Matrix c, double d) {
    const double size = std::max(std::abs(d), largest_entry(b) * largest_entry(c));
    if (size < std::numeric_limits<double>::min()) return {};
    share_gain(b, c, 1 / size);
    const Matrix whole =
        stacked(side_by_side(lapack::product(a, a), b), side_by_side(c, Matrix{{d / size}}));
    std::vector<double> found;
    for (const Complex zero : square_system_zeros(whole, a.rows())) {
        const double square = std::abs(zero.real());
        if (square > 0 && square < infinity && zero.imag() >= 0 && zero.imag() < square / 16)
            found.push_back(std::sqrt(square));
    }
    std::sort(found.begin(), found.end());
    return found;
}

bool bears_squaring(const Response& g) { return size_of(g.t) <= 0x1p12 * g.smoothness(0); }

/// Where c (jw - A)^-1 b + d is imaginary: the zeros of G(s) + G(-s).
std::vector<double> imaginary_values(const Matrix& a, Matrix b, Matrix c, double d) {
    const Index n = 2 * a.rows();
    const double size = std::max(std::abs(d), largest_entry(b) * largest_entry(c));
    if (size < std::numeric_limits<double>::min()) return {};
    share_gain(b, c, 1 / size);
    Matrix both = with_adjoint(a, b, c, Matrix{{d / size}});
    const Block all = both;
    add_multiple(1, all.part(0, n + 1, n + 2, 1), all.part(0, n, n + 2, 1));
    add_multiple(1, all.part(n + 1, 0, 1, n + 1), all.part(n, 0, 1, n + 1));
    return imaginary_zeros(copy_of(all.part(0, 0, n + 1, n + 1)), n);
}

}  // namespace

/// G v = `level` u and G^H u = `level` v.
std::vector<double> level_crossings(const Response& g, double level) {
    Matrix b = g.b;
    Matrix c = g.c;
    Matrix d = g.d;
    share_gain(b, c, 1 / level);
    multiply_entries<double>(d, 1 / level);
    Matrix whole = with_adjoint(g.t, b, c, d);
    const Index n = 2 * g.t.rows();
    for (Index i = 0; i < d.rows(); ++i) whole(n + i, n + d.cols() + i) = -1;
    for (Index j = 0; j < d.cols(); ++j) whole(n + d.rows() + j, n + j) = -1;
    return imaginary_zeros(std::move(whole), n);
}

std::vector<double> real_part_crossings(const Response& g, double level) {
    if (bears_squaring(g))
        return zeros_in_square(g.t, g.b, lapack::product(g.c, g.t), g.d(0, 0) - level);
    return imaginary_values(g.t, g.b, g.c, g.d(0, 0) - level);
}

/// There s (G(s) - d) = c T (s - T)^-1 b + c b is imaginary. Unlike G(s) - G(-s), it usually has a
/// feedthrough.
std::vector<double> real_axis_crossings(const Response& g) {
    if (bears_squaring(g)) return zeros_in_square(g.t, g.b, g.c, 0);
    return imaginary_values(g.t, g.b, lapack::product(g.c, g.t), lapack::product(g.c, g.b)(0, 0));
}

double frequency_between(double low, double high) {
    if (high == infinity) return low == 0 ? 1 : 2 * low;
    return low == 0 ? high / 2 : std::sqrt(low) * std::sqrt(high);
}

}  // namespace polewright::detail
