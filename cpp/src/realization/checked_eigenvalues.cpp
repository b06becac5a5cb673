#include "realization/checked_eigenvalues.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

/// The logarithm of |det(H - z)| by Hyman's recursion, for a subdiagonal without zeros.
double log_determinant(const Matrix& h, Complex z) {
    const Index n = h.rows();
    Matrix sums(n, 2);
    Complex x = 1;
    double logarithm = 0;
    for (Index j = n - 1;; --j) {
        kernels::build().add_lists(&sums(0, 0), x.real(), &h(0, j), &sums(0, 0), j + 1);
        kernels::build().add_lists(&sums(0, 1), x.imag(), &h(0, j), &sums(0, 1), j + 1);
        const Complex rest = Complex(sums(j, 0), sums(j, 1)) - (z * x);
        if (j == 0) return logarithm + std::log2(std::abs(rest));
        x = -rest / h(j, j - 1);
        logarithm += std::log2(std::abs(h(j, j - 1)));
        const double size = std::max({rough_size(x), largest_entry(part(sums, j - 1, 0, 1, 2))});
        if (size > 0x1p100 || (size < 0x1p-100 && size > 0)) {
            const int exponent = exponent_of(std::max(size, largest_entry(part(sums, 0, 0, j, 2))));
            scale_binary(Block(sums).part(0, 0, j, 2), -exponent);
            x = scale_binary(x, -exponent);
            logarithm += exponent;
        }
    }
}

}  // namespace

std::vector<double> eigenvalue_errors(const Matrix& a, const std::vector<Complex>& values,
                                      const Interrupt& interrupt) {
    const Index n = a.rows();
    Matrix h = rounded_otherwise(a.view().transposed(), 0);
    const int exponent = normalize(h);
    std::vector<double> tau(n);
    lapack::hessenberg(h, tau.data());
    for (Index j = 1; j < n; ++j) {
        if (std::abs(h(j, j - 1)) < epsilon * epsilon) h(j, j - 1) = epsilon * epsilon;
    }
    std::vector<double> errors(n);
    for (Index i = 0; i < n; ++i) {
        if (interrupt) interrupt();
        if (i > 0 && values[i].imag() < 0) {
            errors[i] = errors[i - 1];
            continue;
        }
        double logarithm = log_determinant(h, scale_binary(values[i], -exponent));
        for (Index j = 0; j < n; ++j) {
            const double square = std::norm(scale_binary(values[i] - values[j], -exponent));
            if (j != i) logarithm -= std::log2(std::max(square, epsilon * epsilon)) / 2;
        }
        errors[i] = std::isnan(logarithm) ? infinity : std::exp2(logarithm + exponent);
    }
    return errors;
}

}  // namespace polewright::detail
