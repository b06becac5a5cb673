#include "controllability/standard_pair.hpp"

#include "core/entries.hpp"
#include "core/extended.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// The exponent of the largest entry of column j, once each row i is divided by 2^rows[i].
int column_exponent(MatrixView m, Index j, const std::vector<int>& rows) {
    int top = absent;
    for (Index i = 0; i < m.rows(); ++i) top = std::max(top, exponent_or_absent(m(i, j)) - rows[i]);
    return top < absent / 2 ? 0 : top;
}

/// The size of `change` beside that of `pair`, for A or for a column of B, whichever is most.
double relative_change(MatrixView change, MatrixView pair) {
    const Index n = pair.rows();
    double most = 0;
    for (Index j = 0, width = n; j < pair.cols(); j += width, width = 1) {
        const double size = size_of(part(pair, 0, j, n, width));
        if (size > 0) most = std::max(most, size_of(part(change, 0, j, n, width)) / size);
    }
    return most;
}

}  // namespace

StandardPair::StandardPair(MatrixView a, MatrixView b, MatrixView e, double tol,
                           const Interrupt& interrupt)
    : units_(descriptor_units(a, e)), a_(units_.of(a)), e_(units_.of(e)) {
    std::vector<int> inputs(b.cols());
    for (Index j = 0; j < b.cols(); ++j) inputs[j] = -column_exponent(b, j, units_.rows);
    b_ = in_units(b, units_.rows, inputs);

    quotient_ = estimate({});
    // Two shifts, since one may be near a pole.
    for (const double factor : {1.37, -0.73}) {
        if (noise() <= tol) break;
        if (interrupt) interrupt();
        const double shift = factor * rate_of_pencil(a_, e_, {});
        Quotient other = estimate(shift);
        if (other.noise >= noise() / 2) continue;
        quotient_ = std::move(other);
        shift_ = shift;
    }
    if (noise() == infinity)
        throw ResultOverflowError("A and E differ too much in size for double precision");
    refine(interrupt);
}

Matrix StandardPair::numerator(std::optional<double> shift) const {
    return side_by_side(shift ? e_ : a_, b_);
}

StandardPair::Quotient StandardPair::estimate(std::optional<double> shift) const {
    Quotient found;
    found.inverse = shift ? a_ : e_;
    Matrix sizes = absolute_entries(found.inverse);
    if (shift) {
        add_multiple(-*shift, e_, found.inverse);
        add_multiple(std::abs(*shift), absolute_entries(e_), sizes);
    }
    if (!lapack::invert(found.inverse)) return found;
    const Matrix g = numerator(shift);
    found.value = lapack::product(found.inverse, g);
    Matrix terms = absolute_entries(g);
    lapack::multiply(epsilon, sizes, absolute_entries(found.value), epsilon, terms);
    found.errors = lapack::product(absolute_entries(found.inverse), terms);
    if (largest_entry(found.errors) < infinity)
        found.noise = relative_change(found.errors, found.value);
    return found;
}

void StandardPair::refine(const Interrupt& interrupt) {
    const Extended f(shift_ ? a_ : e_);
    if (shift_) {
        Matrix shifts(a_.rows(), a_.rows());
        add_to_diagonal(shifts, *shift_);
        f.add_product(-1, Extended(e_), Extended(shifts), interrupt);
    }
    // The residual is kept for the sum of all steps, so that an exact zero is approached quickly.
    const Extended residual(numerator(shift_));
    Matrix step = quotient_.value;
    for (double last = infinity;;) {
        residual.add_product(-1, f, Extended(step), interrupt);
        step = lapack::product(quotient_.inverse, residual.leading());
        const double change = relative_change(step, quotient_.value);
        if (change >= last / 2) return;
        add_multiple(1, step, quotient_.value);
        if (change <= noise() * 0x1p-30 && change <= epsilon) return;
        last = change;
    }
}

Matrix StandardPair::matrices(double share) const {
    Matrix pair = quotient_.value;
    for (Index k = 0; k < pair.rows() * pair.cols(); ++k) {
        if (std::abs(pair.data()[k]) <= share * quotient_.errors.data()[k]) pair.data()[k] = 0;
    }
    return pair;
}

ComplexMatrix StandardPair::plant_directions(const ComplexMatrix& vectors) const {
    ComplexMatrix w = lapack::adjoint_product(as_complex(quotient_.inverse), vectors);
    const Matrix sizes = absolute_entries(w);
    for (Index j = 0; j < w.cols(); ++j) {
        const int top = column_exponent(sizes, j, units_.rows);
        for (Index i = 0; i < w.rows(); ++i) w(i, j) = scale_binary(w(i, j), -units_.rows[i] - top);
        const ComplexBlock column = ComplexBlock(w).part(0, j, w.rows(), 1);
        multiply_entries(column, 1 / frobenius_norm(column));
    }
    return w;
}

}  // namespace polewright::detail
