#include "placement/problem/wanted_vectors.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "polewright/errors.hpp"

namespace polewright::detail {
namespace {

bool is_free(Complex z) { return std::isnan(z.real()) || std::isnan(z.imag()); }

/// The column, with its largest entry turned to 1.
std::vector<Complex> read_column(const ComplexMatrix& columns, Index j) {
    std::vector<Complex> entries(&columns(0, j), &columns(0, j) + columns.rows());
    Complex largest = 0;
    for (Index i = 0; i < length(entries); ++i) {
        if (is_free(entries[i])) continue;
        if (rough_size(entries[i]) == infinity) {
            throw InputError("eigenvectors[" + std::to_string(i) + ", " + std::to_string(j) +
                             "] is infinite; write NaN for an entry that is free");
        }
        if (rough_size(entries[i]) > rough_size(largest)) largest = entries[i];
    }
    if (std::all_of(entries.begin(), entries.end(), [](Complex z) { return z == 0.0; })) {
        throw InputError("column " + std::to_string(j) +
                         " of eigenvectors is zero; write NaN for the entries that are free");
    }
    for (Complex& entry : entries) {
        if (largest != 0.0 && !is_free(entry)) entry /= largest;
    }
    return entries;
}

/// Fills the free entries of `own` from `other`, the conjugate of a multiple of the same vector.
/// False if they contradict each other.
bool merge_conjugate(std::vector<Complex>& own, const std::vector<Complex>& other) {
    Complex along = 0;
    double squares = 0;
    for (Index i = 0; i < length(own); ++i) {
        if (is_free(own[i]) || is_free(other[i])) continue;
        along += other[i] * own[i];
        squares += std::norm(other[i]);
    }
    // Nonzero entries with nothing in common have no known ratio.
    const auto is_nonzero = [](Complex z) { return !is_free(z) && z != 0.0; };
    const bool has_own = std::any_of(own.begin(), own.end(), is_nonzero);
    const Complex ratio = squares > 0 ? along / squares : Complex(has_own ? 0 : 1);
    if (squares > 0 && ratio == 0.0) return false;
    for (Index i = 0; i < length(own); ++i) {
        if (is_free(other[i])) continue;
        const Complex entry = ratio * std::conj(other[i]);
        if (!is_free(own[i]) && std::abs(own[i] - entry) > 1e-6) return false;
        if (is_free(own[i]) && (ratio != 0.0 || other[i] == 0.0)) own[i] = entry;
    }
    return true;
}

WantedVector read_vector(const ComplexMatrix& columns, Shift pole, Index upper, Index lower) {
    std::vector<Complex> entries = read_column(columns, upper);
    if (!merge_conjugate(entries, read_column(columns, lower))) {
        throw InputError(upper == lower
                             ? "column " + std::to_string(upper) +
                                   " of eigenvectors belongs to a real pole, and must be real"
                             : "columns " + std::to_string(std::min(upper, lower)) + " and " +
                                   std::to_string(std::max(upper, lower)) +
                                   " of eigenvectors belong to conjugate poles, and must be "
                                   "conjugate; write the vector x + 1j*y in one of them");
    }
    WantedVector wanted{pole, upper, lower, {}, {}};
    double size = 0;
    for (Index i = 0; i < length(entries); ++i) {
        if (is_free(entries[i])) continue;
        wanted.rows.push_back(i);
        wanted.values.push_back(upper == lower ? entries[i].real() : entries[i]);
        size = std::hypot(size, std::abs(wanted.values.back()));
    }
    for (Complex& value : wanted.values) value /= size > 0 ? size : 1;
    return wanted;
}

}  // namespace

std::vector<WantedVector> read_wanted_vectors(const ComplexMatrix& columns,
                                              const std::vector<Complex>& poles) {
    // Copies of a pole take their columns in order, so that the k-th goes with the k-th conjugate.
    std::vector<bool> taken(poles.size());
    const auto take = [&](Complex pole) {
        Index nearest = -1;
        for (Index j = 0; j < length(poles); ++j) {
            if (taken[j]) continue;
            if (nearest < 0 || rough_size(poles[j] - pole) < rough_size(poles[nearest] - pole))
                nearest = j;
        }
        taken[nearest] = true;
        return nearest;
    };
    std::vector<WantedVector> wanted;
    for (const auto& [pole, count] : count_equal_poles(pair_conjugates(poles))) {
        for (Index copy = 0; copy < count; ++copy) {
            const Index upper = take({pole.real, pole.imag});
            const Index lower = pole.imag == 0 ? upper : take({pole.real, -pole.imag});
            wanted.push_back(read_vector(columns, pole, upper, lower));
        }
    }
    return wanted;
}

void mark_fixed_vectors(std::vector<WantedVector>& wanted, const std::vector<Complex>& fixed) {
    const auto distance = [](Shift x, Complex z) {
        return rough_size({x.real - z.real(), x.imag - z.imag()});
    };
    for (const Complex pole : fixed) {
        const Complex upper(pole.real(), std::abs(pole.imag()));
        const Shift nearest =
            std::min_element(wanted.begin(), wanted.end(), [&](const auto& x, const auto& y) {
                return distance(x.pole, upper) < distance(y.pole, upper);
            })->pole;
        if (nearest.imag != 0 && pole.imag() < 0) continue;
        for (WantedVector& vector : wanted) {
            if (distance(vector.pole, {nearest.real, nearest.imag}) > 0) continue;
            // A cluster that rounding has scattered is best known by its mean.
            const double share = 1.0 / static_cast<double>(++vector.fixed);
            vector.pole.real += share * (upper.real() - vector.pole.real);
            if (nearest.imag != 0 && upper.imag() != 0)
                vector.pole.imag += share * (upper.imag() - vector.pole.imag);
        }
    }
}

}  // namespace polewright::detail
