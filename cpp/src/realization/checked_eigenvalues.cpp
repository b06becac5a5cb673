#include "realization/checked_eigenvalues.hpp"

#include "core/entries.hpp"
#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// A matrix in Hessenberg form, over 2^`exponent`, and those of some points that are not below the
/// real axis, likewise.
struct Determinants {
    Matrix h;
    int exponent;
    std::vector<Complex> points;

    Determinants(Matrix a, const std::vector<Complex>& given)
        : h(std::move(a)), exponent(normalize(h)) {
        std::vector<double> tau(h.rows());
        lapack::hessenberg(h, tau.data());
        for (const Complex z : given) {
            if (z.imag() >= 0) points.push_back(scale_binary(z, -exponent));
        }
    }

    /// The logarithm of |det(H - z)| at each, by Hyman's recursion: the rows of (H - z) x = 0 give
    /// x from its end, and what is left of the first row is the determinant over the subdiagonal.
    std::vector<double> logarithms(const Interrupt& interrupt) const {
        constexpr Index band = 32;
        const Index n = h.rows();
        const Index count = length(points);
        // Column j + 1 has entry j of x at every point: the real parts, then the imaginary ones.
        Matrix x(2 * count, n + 1);
        std::fill_n(Block(x).column(n), count, 1.0);
        std::vector<double> sums(count);
        double links = 0;
        for (Index end = n; end > 0 && count > 0; end -= band) {
            if (interrupt) interrupt();
            const Index first = std::max<Index>(end - band, 0);
            lapack::multiply(1, part(x, 0, end + 1, 2 * count, n - end),
                             part(h, first, end, end - first, n - end).transposed(), 0,
                             Block(x).part(0, first, 2 * count, end - first));
            for (Index i = end - 1; i >= first; --i) {
                for (Index j = i; j < end; ++j)
                    kernels::build().add_lists(&x(0, i), h(i, j), &x(0, j + 1), &x(0, i),
                                               2 * count);
                const double given = i == 0 ? 1 : h(i, i - 1);
                const double link =
                    std::copysign(std::max(std::abs(given), epsilon * epsilon), given);
                links += std::log2(std::abs(link));
                for (Index k = 0; k < count; ++k) {
                    const Complex next = ((points[k] * Complex(x(k, i + 1), x(count + k, i + 1))) -
                                          Complex(x(k, i), x(count + k, i))) /
                                         link;
                    x(k, i) = next.real();
                    x(count + k, i) = next.imag();
                    if (rough_size(next) < 0x1p400) continue;
                    for (const Index row : {k, count + k})
                        scale_binary(Block(x).part(row, 0, 1, n + 1), -400);
                    sums[k] += 400;
                }
            }
        }
        for (Index k = 0; k < count; ++k)
            sums[k] += links + std::log2(std::hypot(x(k, 0), x(count + k, 0)));
        return sums;
    }
};

}  // namespace

std::vector<double> eigenvalue_errors(const Matrix& a, const std::vector<Complex>& values,
                                      const Interrupt& interrupt) {
    const Determinants form(rounded_otherwise(a.view().transposed(), 0), values);
    const std::vector<double> residuals = form.logarithms(interrupt);
    std::vector<double> errors;
    for (Index i = 0, k = 0; i < length(values); ++i) {
        if (values[i].imag() < 0) {
            errors.push_back(errors.back());
            continue;
        }
        double logarithm = residuals[k++];
        for (Index j = 0; j < length(values); ++j) {
            const double square = std::norm(scale_binary(values[i] - values[j], -form.exponent));
            if (j != i) logarithm -= std::log2(std::max(square, epsilon * epsilon)) / 2;
        }
        errors.push_back(std::isnan(logarithm) ? infinity : std::exp2(logarithm + form.exponent));
    }
    return errors;
}

bool may_have_eigenvalue(Matrix a, const std::vector<Complex>& points, double tol,
                         const Interrupt& interrupt) {
    // A random change is far weaker than the worst one, so it is larger, and need do less.
    const Index n = a.rows();
    Determinants form(std::move(a), points);
    const std::vector<double> before = form.logarithms(interrupt);
    add_multiple(1e3 * std::max(tol, epsilon), uniform_matrix(n, n, 0), form.h);
    const std::vector<double> after = form.logarithms(interrupt);
    return !std::equal(before.begin(), before.end(), after.begin(),
                       [](double x, double y) { return std::abs(x - y) < 0.01; });
}

}  // namespace polewright::detail
