#include "realization/wide.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

/// The only entry of `number`, times the identity.
Wide on_diagonal(const Wide& number, Index order) {
    Wide result(Matrix(order, order), Matrix(order, order));
    add_to_diagonal(result.high, number.high(0, 0));
    if (number.low.rows() > 0) add_to_diagonal(result.low, number.low(0, 0));
    return result;
}

}  // namespace

Extended Wide::extended() const {
    Extended result(high);
    if (low.rows() > 0) copy(low, result.trailing());
    return result;
}

Wide Wide::transposed() const {
    return Wide(Matrix(high.view().transposed()), Matrix(low.view().transposed()));
}

void Wide::rescale(const std::vector<int>& rows, const std::vector<int>& columns, int exponent) {
    std::vector<int> shifted = columns.empty() ? std::vector<int>(cols()) : columns;
    for (int& unit : shifted) unit += exponent;
    for (Matrix* plane : {&high, &low}) *plane = in_units(*plane, rows, shifted);
}

void Wide::shift_diagonal(double shift) {
    if (shift != 0) *this = plus_multiple(*this, shift, Wide(identity(rows())));
}

Wide plus_product(const Wide& c, double sign, const Wide& a, const Wide& b,
                  const Interrupt& interrupt) {
    const Extended sum = c.extended();
    sum.add_product(sign, a.extended(), b.extended(), interrupt);
    return Wide(sum);
}

Wide wide_product(const Wide& a, const Wide& b, const Interrupt& interrupt) {
    return plus_product(Wide(Matrix(a.rows(), b.cols())), 1, a, b, interrupt);
}

Wide plus_multiple(const Wide& y, double factor, const Wide& x) {
    return plus_product(y, 1, x, on_diagonal(Wide(Matrix{{factor}}), x.cols()), {});
}

Wide wide_quotient(const Matrix& m, const Wide& x, const Interrupt& interrupt) {
    constexpr int most_steps = 40;
    Wide result(Matrix(x.rows(), x.cols()));
    Matrix step = x.high;
    double first = 0;
    double last = 0;
    for (int k = 0; k < most_steps; ++k) {
        Matrix factors = m;
        lapack::solve(factors, step);
        result = plus_multiple(result, 1, Wide(step));
        const double size = largest_entry(step);
        if (k == 0) first = size;
        // The steps shrink at a steady rate, which says how small the next would be.
        const double rate = k == 0 ? 0.5 : size / last;
        if (!(rate < 1 && size * rate > 0x1p-96 * first)) break;
        last = size;
        step = plus_product(x, -1, Wide(m), result, interrupt).high;
    }
    return result;
}

void divide_by_descriptor(MatrixView e, Wide& a, Wide& b, const Interrupt& interrupt) {
    const PencilUnits units({}, e, 1);
    std::vector<int> back = units.columns;
    for (int& unit : back) unit = -unit;
    a.rescale({}, units.columns);
    for (Wide* m : {&a, &b}) {
        m->rescale(units.rows, {});
        *m = wide_quotient(units.of(e), *m, interrupt);
        m->rescale(back, m == &a ? back : std::vector<int>());
        require_in_range(m->high, "the plant, once divided by E,");
    }
}

Wide divided_by(const Wide& x, const Wide& divisor) {
    const double first = 1 / divisor.high(0, 0);
    const Wide guess(Matrix{{first}});
    const Wide rest = plus_product(Wide(Matrix{{1}}), -1, divisor, guess, {});
    return wide_product(x, on_diagonal(plus_multiple(guess, first, rest), x.cols()), {});
}

}  // namespace polewright::detail
