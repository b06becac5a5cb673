#include "frequency/partial_fractions.hpp"

#include "core/entries.hpp"
#include "frequency/crossings.hpp"
#include "frequency/scaled_norm.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

PartialFractions::PartialFractions(const Response& g) : g_(g) {
    // The sum's errors are those of the Schur form, times the growth of B in the eigenvectors.
    constexpr double most_growth = 1e4;
    const Index n = g.t.rows();
    Matrix t = g.t;
    Matrix vectors(n, n);
    const std::vector<Complex> poles = lapack::eigenvalues(t, vectors);
    seen_ = as_complex(lapack::product(g.c, vectors));
    Matrix b = g.b;
    if (!lapack::solve(vectors, b) || !(largest_entry(b) <= most_growth * largest_entry(g.b)))
        return;
    driven_ = as_complex(b);
    for (Index k = 0; k < n; ++k) {
        if (poles[k].imag() > 0) {
            for (Index i = 0; i < seen_.rows(); ++i) {
                seen_(i, k).imag(seen_(i, k + 1).real());
                seen_(i, k + 1) = std::conj(seen_(i, k));
            }
            for (Index j = 0; j < b.cols(); ++j) {
                driven_(k, j) = Complex(b(k, j), -b(k + 1, j)) / 2.0;
                driven_(k + 1, j) = std::conj(driven_(k, j));
            }
        }
        sizes_.push_back(frobenius_norm(ComplexBlock(seen_).part(0, k, seen_.rows(), 1)) *
                         frobenius_norm(ComplexBlock(driven_).part(k, 0, 1, b.cols())));
    }
    poles_ = poles;
}

double PartialFractions::tangent_norm(double w, double step) const {
    ComplexMatrix weighted = driven_;
    for (Index k = 0; k < length(poles_); ++k) {
        const Complex gap = Complex(0, w) - poles_[k];
        const Complex inverse = std::conj(gap) / std::norm(gap);
        const Complex factor = plain_product(inverse, 1.0 - plain_product({0, step}, inverse));
        for (Index j = 0; j < weighted.cols(); ++j)
            weighted(k, j) = plain_product(factor, weighted(k, j));
    }
    ComplexMatrix value = lapack::product(seen_, weighted);
    for (Index j = 0; j < value.cols(); ++j) {
        for (Index i = 0; i < value.rows(); ++i) value(i, j) += g_.d(i, j);
    }
    return largest_entry(as_doubles(value)) < infinity ? norm_in_units(std::move(value), {})
                                                       : infinity;
}

/// The norm of the tangent is convex, so it is largest at an end. A term r / (jw - pole) leaves its
/// own tangent by r t^2 over the square of its distance from the center, times that from w.
double PartialFractions::bound_on(FrequencyBand band, double level) const {
    const double half = (band.high - band.low) / 2;
    const double center = band.low + half;
    double whole = size_of(g_.d);
    double remainder = 0;
    for (Index k = 0; k < length(poles_); ++k) {
        const Complex pole = poles_[k];
        const double nearest = std::clamp(pole.imag(), band.low, band.high);
        const double term = sizes_[k] / std::sqrt(std::norm(Complex(0, nearest) - pole));
        whole += term;
        remainder += term * half * half / std::norm(Complex(0, center) - pole);
    }
    if (whole < level || !(remainder < level)) return whole;
    const double first = remainder + tangent_norm(center, half);
    return first < level ? std::max(first, remainder + tangent_norm(center, -half)) : first;
}

std::optional<std::vector<FrequencyBand>> PartialFractions::bands_above(
    double level, double peak, std::vector<FrequencyBand> open) const {
    if (poles_.empty() || !(size_of(g_.d) < 0.99 * level)) return {};
    const double exact = norm_in_units(g_.at(peak), {});
    if (!(std::abs(tangent_norm(peak, 0) - exact) < (level - exact) / 4)) return {};
    std::vector<FrequencyBand> above;
    // Beyond that many, the eigenvalue problem would have been quicker.
    for (Index left = 10 * length(poles_); !open.empty(); --left) {
        if (left == 0) return {};
        const FrequencyBand band = open.back();
        open.pop_back();
        if (bound_on(band, level) < level) continue;
        const double middle = frequency_between(band.low, band.high);
        if (tangent_norm(middle, 0) > level) {
            above.push_back(band);
        } else {
            open.insert(open.end(), {{band.low, middle}, {middle, band.high}});
        }
    }
    return above;
}

}  // namespace polewright::detail
