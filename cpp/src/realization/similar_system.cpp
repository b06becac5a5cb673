#include "realization/similar_system.hpp"

#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

/// Divides row i by 2^`units`[i], and returns the exponent that it then takes out of the whole.
int normalize_in_units(Wide& m, const std::vector<int>& units) {
    const int exponent =
        std::max(exponent_in_units(m.high, units, -1, std::vector<int>(m.cols()), 0), -5000);
    m.rescale(units, {}, -exponent);
    return exponent;
}

}  // namespace

double distance_to_edge(Complex pole, std::optional<bool> discrete) {
    return std::min(std::abs(stability_depth(pole, discrete.value_or(false))),
                    std::abs(stability_depth(pole, discrete.value_or(true))));
}

SimilarSystem::SimilarSystem(Wide given_a, Wide given_b, Wide given_c, double shift,
                             const Interrupt& interrupt)
    : a(std::move(given_a)),
      b(std::move(given_b)),
      c(std::move(given_c)),
      center(shift),
      interrupt_(interrupt) {
    Matrix rest = a.high;
    add_to_diagonal(rest, -dominant_diagonal(rest));
    units = balancing_units(rest, interrupt);
    a.rescale(units, units);
    a.shift_diagonal(-center);
    require_in_range(a.high, "A, once balanced,");
    const double largest = largest_entry(a.high);
    time = largest == 0 ? 0 : 2 * (exponent_of(largest) / 2);
    a.rescale({}, {}, -time);
    b_exponent = normalize_in_units(b, units);
    std::vector<int> dual = units;
    for (int& unit : dual) unit = -unit;
    c_exponent = normalize_in_units(c, dual);
}

void SimilarSystem::find_schur_form() {
    const Index n = a.rows();
    s = a.high;
    z = Matrix(n, n);
    const double size = frobenius_norm(s);
    values = lapack::schur(s, z);
    const bool is_exact = std::count(z.data(), z.data() + (n * n), 0.0) == n * (n - 1);
    rounding_ = is_exact ? 0 : epsilon * size;
    if (interrupt_) interrupt_();
}

std::vector<int> SimilarSystem::grading(std::optional<bool> discrete) const {
    const Index n = s.rows();
    std::vector<int> graded(n);
    for (Index first = 0, last = 0; first < n; first = ++last) {
        const double depth = scale_binary(distance_to_edge(pole(values[first]), discrete), -time);
        const auto excess = [&](Index i, Index j) {
            const double gap = std::max({rough_size(values[i] - values[j]), depth, 0x1p-26});
            return std::abs(s(i, j)) > gap ? exponent_of(s(i, j) / gap) : 0;
        };
        if (first + 1 < n && s(first + 1, first) != 0) {
            ++last;
            graded[last] = excess(last, first) - excess(first, last);
        }
        int common = 0;
        for (Index j = first; j <= last; ++j) {
            for (Index i = 0; i < first; ++i) {
                const double gap = std::max({rough_size(values[i] - values[j]), depth, 0x1p-26});
                if (s(i, j) / gap == 0) continue;
                common = std::min(common, graded[i] - graded[j] - exponent_of(s(i, j) / gap));
            }
        }
        for (Index j = first; j <= last; ++j) graded[j] += std::max(common, -150);
    }
    return graded;
}

void SimilarSystem::improve_basis(std::optional<bool> discrete) {
    const std::vector<int> graded = grading(discrete);
    a = wide_quotient(z, wide_product(a, Wide(z), interrupt_), interrupt_);
    b = wide_quotient(z, b, interrupt_);
    c = wide_product(c.transposed(), Wide(z), interrupt_);
    a.rescale(graded, graded);
    b.rescale(graded, {});
    c.rescale({}, graded);
    c = c.transposed();
    basis_ = in_units(in_first_basis(z), {}, graded);
}

Matrix SimilarSystem::in_first_basis(Matrix x) const {
    return basis_.rows() == 0 ? std::move(x) : lapack::product(basis_, x);
}

}  // namespace polewright::detail
