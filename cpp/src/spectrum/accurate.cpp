#include "spectrum/accurate.hpp"

#include "kernels/dispatch.hpp"
#include "reduction/controller_form.hpp"
#include "reduction/paths.hpp"
#include "reduction/symmetrize.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

/// (high + low) - x y, to about 106 bits.
void subtract_product(double x, double y, double& high, double& low) {
    const auto add = [](double& sum, double term) {
        const double before = std::exchange(sum, sum + term);
        const double taken = sum - before;
        return (before - (sum - taken)) + (term - taken);
    };
    const double product = x * y;
    const double rest = add(high, -product) + (low - std::fma(x, y, -product));
    low = add(high, rest);
}

/// A matrix of double-doubles, as two of doubles.
struct Planes {
    Matrix high;
    Matrix low;

    explicit Planes(MatrixView m) : high(m), low(m.rows(), m.cols()) {}
    Planes(MatrixView leading, MatrixView trailing) : high(leading), low(trailing) {}

    /// A - B K.
    Planes(MatrixView a, MatrixView b, MatrixView k, const Interrupt& interrupt) : Planes(a) {
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index input = 0; input < b.cols(); ++input) {
                for (Index i = 0; k(input, j) != 0 && i < a.rows(); ++i)
                    subtract_product(b(i, input), k(input, j), high(i, j), low(i, j));
            }
            if (interrupt) interrupt();
        }
    }
};

/// M^-1 X, by Gauss-Jordan elimination with partial pivoting. LAPACK has no such precision.
Planes divided(const Planes& m, const Planes& x, const Interrupt& interrupt) {
    const Index n = m.high.rows();
    Matrix high = side_by_side(m.high, x.high);
    Matrix low = side_by_side(m.low, x.low);
    for (Index k = 0; k < n; ++k) {
        const auto is_less = [](double p, double q) { return std::abs(p) < std::abs(q); };
        const Index row = std::max_element(&high(k, k), &high(0, k) + n, is_less) - &high(0, k);
        for (Index j = k; j < 2 * n; ++j) {
            std::swap(high(k, j), high(row, j));
            std::swap(low(k, j), low(row, j));
        }
        for (Index j = k + 1; j < 2 * n; ++j) {
            const double first = high(k, j) / high(k, k);
            subtract_product(first, high(k, k), high(k, j), low(k, j));
            const double second = (high(k, j) - (first * low(k, k))) / high(k, k);
            for (Index i = 0; first != 0 && i < n; ++i) {
                low(i, j) -= (low(i, k) * first) + (high(i, k) * second);
                subtract_product(high(i, k), first, high(i, j), low(i, j));
            }
            high(k, j) = first;
            low(k, j) = second;
            subtract_product(0, 0, high(k, j), low(k, j));
        }
        if (interrupt) interrupt();
    }
    return {part(high, 0, n, n, n), part(low, 0, n, n, n)};
}

bool append_eigenvalues(Matrix high, Matrix low, std::vector<Complex>& values,
                        const Interrupt& interrupt) {
    const Index n = high.rows();
    const double center = dominant_diagonal(high);
    add_to_diagonal(high, -center);
    const std::vector<int> even = symmetrize(high, high);
    low = in_units(low, even, even);
    const std::vector<int> units = balancing_units(high, interrupt);
    const int exponent = exponent_in_units(high, units, -1, units, 1);
    for (Matrix* plane : {&high, &low}) change_entry_units(*plane, units, -1, units, 1, -exponent);
    // Taking the center out has left room in the diagonal's leading parts.
    for (Index i = 0; i < n; ++i) subtract_product(0, 0, high(i, i), low(i, i));

    ControllerForm form(n, true);
    form.load(high, Matrix(n, 0));
    copy(low, {form.system().matrix.low, n, n, form.system().stride});
    form.reduce(interrupt);
    std::vector<kernels::Shift> found(n);
    if (!kernels::build().extended_eigenvalues(form.system(), found.data(),
                                               kernels::as_poll(interrupt)))
        return false;
    for (const auto [real, imag] : found) {
        values.push_back(scale_binary(Complex(real, imag), exponent) + center);
        if (!std::isfinite(rough_size(values.back()))) return false;
    }
    return true;
}

std::optional<std::vector<Complex>> eigenvalues_by_blocks(const Planes& m,
                                                          const Interrupt& interrupt,
                                                          Index largest = largest_accurate_order) {
    const auto& [high, low] = m;
    if (largest_entry(high) == infinity) return {};

    const std::vector<std::vector<Index>> blocks = irreducible_blocks(high.view());
    if (std::any_of(blocks.begin(), blocks.end(),
                    [=](const auto& states) { return length(states) > largest; }))
        return {};
    std::vector<Complex> values;
    for (const std::vector<Index>& states : blocks) {
        if (states.size() == 1) {
            values.emplace_back(high(states[0], states[0]));
        } else if (!append_eigenvalues(submatrix(high, states, states),
                                       submatrix(low, states, states), values, interrupt)) {
            return {};
        }
    }
    return values;
}

}  // namespace

std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView a, MatrixView b, MatrixView k,
                                                         const Interrupt& interrupt) {
    return eigenvalues_by_blocks({a, b, k, interrupt}, interrupt);
}

std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView a, MatrixView b, MatrixView k,
                                                         MatrixView e, double shift,
                                                         const Interrupt& interrupt) {
    if (a.rows() > largest_accurate_order) return {};
    Planes shifted(a, b, k, interrupt);
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i)
            subtract_product(shift, e(i, j), shifted.high(i, j), shifted.low(i, j));
    }
    auto values = eigenvalues_by_blocks(divided(shifted, Planes(e), interrupt), interrupt);
    if (!values) return {};
    for (Complex& z : *values) z = rough_size(z) < 0x1p-1000 ? infinity : shift + (1.0 / z);
    return values;
}

std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView high, MatrixView low,
                                                         const Interrupt& interrupt) {
    return eigenvalues_by_blocks({high, low}, interrupt, high.rows());
}

Matrix accurate_quotient(MatrixView high, MatrixView low, MatrixView e,
                         const Interrupt& interrupt) {
    return divided(Planes(e), {high, low}, interrupt).high;
}

}  // namespace polewright::detail
