#include "spectrum/accurate.hpp"

#include "kernels/dispatch.hpp"
#include "reduction/controller_form.hpp"
#include "reduction/paths.hpp"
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

bool append_eigenvalues(Matrix high, Matrix low, std::vector<Complex>& values,
                        const Interrupt& interrupt) {
    const Index n = high.rows();
    const double center = dominant_diagonal(high);
    add_to_diagonal(high, -center);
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

}  // namespace

std::optional<std::vector<Complex>> accurate_eigenvalues(MatrixView a, MatrixView b, MatrixView k,
                                                         const Interrupt& interrupt) {
    const Index n = a.rows();
    Matrix high(a);
    Matrix low(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index input = 0; input < b.cols(); ++input) {
            for (Index i = 0; k(input, j) != 0 && i < n; ++i)
                subtract_product(b(i, input), k(input, j), high(i, j), low(i, j));
        }
        if (interrupt) interrupt();
    }
    if (largest_entry(high) == infinity) return {};

    const std::vector<std::vector<Index>> blocks = irreducible_blocks(high.view());
    if (std::any_of(blocks.begin(), blocks.end(),
                    [](const auto& states) { return length(states) > largest_accurate_order; }))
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

}  // namespace polewright::detail
