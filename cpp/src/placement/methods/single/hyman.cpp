#include "placement/methods/single/hyman.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Scales each vector to a largest entry near 1, and drops what would become subnormal and slow.
/// `rows` holds a vector in each row, and both rows of a pair get the same factor.
void rescale_vectors(Block rows, const std::vector<Complex>& poles, Index first_known) {
    std::vector<double> factors(rows.rows);
    for (Index i = first_known; i < rows.cols; ++i) {
        for (Index j = 0; j < rows.rows; ++j) factors[j] += std::abs(rows(j, i));
    }
    for (Index j = 0; j < rows.rows; ++j) {
        const double size = factors[j] + (poles[j].imag() > 0 ? factors[j + 1] : 0);
        factors[j] = poles[j].imag() < 0 ? factors[j - 1] : scale_binary(1.0, -exponent_of(size));
    }
    for (Index i = 0; i < rows.cols; ++i) {
        for (Index j = 0; j < rows.rows; ++j) {
            const double x = rows(j, i) * factors[j];
            rows(j, i) = std::abs(x) < 0x1p-200 ? 0 : x;
        }
    }
}

/// X', so that a step takes all poles through one row of H together. The rows below a panel enter
/// it as one product.
Matrix transposed_vectors(Block h, const std::vector<Complex>& poles, const Interrupt& interrupt) {
    constexpr Index panel = 16;
    const Index n = h.rows;
    Matrix result(n, n);
    const Block x = result;
    std::vector<double> real(n);
    std::vector<double> above(n);  // a pair's imaginary part, by the side on which its partner is
    std::vector<double> below(n);
    for (Index j = 0; j < n; ++j) {
        real[j] = poles[j].real();
        above[j] = std::min(poles[j].imag(), 0.0);
        below[j] = std::max(poles[j].imag(), 0.0);
        x(j, n - 1) = poles[j].imag() < 0 ? 0 : 1;
    }
    for (Index last = n - 1; last > 0; last -= panel) {
        // Row i of H gives entry i - 1, in whose place its sum is gathered.
        const Index first = std::max<Index>(last - panel + 1, 1);
        lapack::multiply(1, x.part(0, last, n, n - last),
                         h.part(first, last, last - first + 1, n - last).view().transposed(), 0,
                         x.part(0, first - 1, n, last - first + 1));
        for (Index i = last; i >= first; --i) {
            double* const sum = x.column(i - 1);
            const double* const own = x.column(i);
            if (i < last) {
                lapack::multiply(1, x.part(0, i, n, last - i),
                                 h.part(i, i, 1, last - i).view().transposed(), 1,
                                 x.part(0, i - 1, n, 1));
            }
            for (Index j = 0; j + 1 < n; ++j) sum[j] += below[j] * own[j + 1];
            for (Index j = 1; j < n; ++j) sum[j] += above[j] * own[j - 1];
            const double inverse = 1 / h(i, i - 1);
            for (Index j = 0; j < n; ++j) sum[j] = ((real[j] * own[j]) - sum[j]) * inverse;
        }
        const double largest = largest_entry(x.part(0, first - 1, n, last - first + 1));
        if (largest == infinity) return {};
        if (first == 1 || largest > 0x1p300) rescale_vectors(x, poles, first - 1);
        if (interrupt) interrupt();
    }
    return result;
}

}  // namespace

Eigensystem intended_eigensystem(const PreparedPair& pair, const std::vector<Shift>& request,
                                 const Interrupt& interrupt) {
    const Index n = pair.form.order();
    Matrix vectors(
        transposed_vectors(pair.form.a(), as_poles(pair.shifts), interrupt).view().transposed());
    if (vectors.rows() == 0) return {};
    lapack::apply_q(lapack::Side::left_undone, pair.form.reflectors().part(0, 0, n, n - 1),
                    pair.form.system().tau.high, vectors);
    pair.scaling.undo_vectors(vectors);
    return {std::move(vectors), as_poles(request)};
}

}  // namespace polewright::detail
