#include "controllability/stepped_pencil.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Takes the row (c, s) of two columns to (1, 0). In real arithmetic, which spares the product of
/// complex numbers its tests for infinities.
void rotate_pair(Complex* x, Complex* y, Index count, Complex c, Complex s) {
    const auto times = [](Complex p, Complex q) {
        return Complex((p.real() * q.real()) - (p.imag() * q.imag()),
                       (p.real() * q.imag()) + (p.imag() * q.real()));
    };
    for (Index i = 0; i < count; ++i) {
        const Complex first = times(x[i], std::conj(c)) + times(y[i], std::conj(s));
        y[i] = times(y[i], c) - times(x[i], s);
        x[i] = first;
    }
}

/// False if nothing is left of `u`.
bool make_unit(ComplexMatrix& u) {
    if (largest_entry(as_doubles(u)) == infinity) return false;
    normalize(as_doubles(u));
    const double size = frobenius_norm(u);
    multiply_entries<Complex>(u, 1 / size);
    return size > 0;
}

}  // namespace

/// [0 R], by rotations of the columns that clear each row from the last up.
ComplexMatrix SteppedPencil::triangular_factor(Complex z) const {
    const Index n = both_.rows();
    const Index m = both_.cols() - n;
    ComplexMatrix r = as_complex(both_);
    for (Index i = 0; i < n; ++i) r(i, m + i) -= z;
    for (Index i = n - 1; i >= 0; --i) {
        Complex* const pivot = &r(0, m + i);
        for (Index j = m + i - 1; j >= 0; --j) {
            Complex* const other = &r(0, j);
            if (rough_size(other[i]) < 0x1p-400) continue;
            const double size = std::sqrt(std::norm(pivot[i]) + std::norm(other[i]));
            rotate_pair(pivot, other, i + 1, pivot[i] / size, other[i] / size);
        }
        if (rough_size(pivot[i]) < epsilon * epsilon) pivot[i] = epsilon * epsilon;
    }
    return r;
}

Sample SteppedPencil::sample(Complex z) const {
    const Index n = both_.rows();
    const Index m = both_.cols() - n;
    ComplexMatrix factored = triangular_factor(z);
    const ComplexBlock r = ComplexBlock(factored).part(0, m, n, n);
    ComplexMatrix u = as_complex(uniform_matrix(n, 1, 0));
    for (int half_step = 0; half_step < 6; ++half_step) {
        lapack::solve_upper(r, half_step % 2 == 1, u.data());
        if (!make_unit(u)) return {z, infinity, 0, {}};
    }

    // The row u^H [B, A - zI] is sigma v^H.
    Sample result{z, 0, 0, {}};
    for (Index j = 0; j < m + n; ++j) {
        Complex entry = j < m ? 0 : -z * std::conj(u(j - m, 0));
        for (Index i = 0; i < n; ++i) entry += std::conj(u(i, 0)) * both_(i, j);
        result.value += std::norm(entry);
        if (j >= m) result.gradient -= u(j - m, 0) * entry;
    }
    result.value = std::sqrt(result.value);
    if (result.value > 0) result.gradient /= result.value;
    return result;
}

}  // namespace polewright::detail
