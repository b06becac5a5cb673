#include "placement/request.hpp"

#include <algorithm>
#include <tuple>

#include "core/block.hpp"
#include "core/text.hpp"
#include "placement/matching.hpp"

namespace polewright::detail {
namespace {

/// Poles this close, relative to their size, are the same: the last digits of a float32.
constexpr double same_pole = 5e-7;

/// Pairs come before real poles, so that every chain of sweeps but the last is full.
bool comes_first(Shift x, Shift y) {
    return std::make_tuple(x.imag == 0, rough_size({x.real, x.imag}), x.real, x.imag) <
           std::make_tuple(y.imag == 0, rough_size({y.real, y.imag}), y.real, y.imag);
}

/// Appends the real poles and the pairs to `shifts`, and returns the poles left without a partner.
std::vector<Complex> collect_shifts(const std::vector<Complex>& poles, double noise,
                                    std::vector<Shift>& shifts) {
    std::vector<Shift> upper;
    std::vector<Shift> lower;  // mirrored
    for (const Complex pole : poles) {
        auto& kind = pole.imag() == 0 ? shifts : (pole.imag() > 0 ? upper : lower);
        kind.push_back({pole.real(), std::abs(pole.imag())});
    }
    std::sort(upper.begin(), upper.end(), comes_first);
    std::sort(lower.begin(), lower.end(), comes_first);

    std::vector<Complex> alone;
    auto unused = lower.begin();
    for (const Shift x : upper) {
        const auto distance = [x](Shift y) {
            return rough_size({x.real - y.real, x.imag - y.imag});
        };
        auto nearest = unused;
        for (auto y = unused; y != lower.end() && distance(*nearest) > 0; ++y) {
            if (distance(*y) < distance(*nearest)) nearest = y;
        }
        if (nearest == lower.end() ||
            distance(*nearest) > (same_pole * rough_size({x.real, x.imag})) + noise) {
            alone.emplace_back(x.real, x.imag);
            continue;
        }
        shifts.push_back(
            {x.real + ((nearest->real - x.real) / 2),
             std::min(x.imag, nearest->imag) + (std::abs(nearest->imag - x.imag) / 2)});
        std::iter_swap(nearest, unused++);
    }
    for (; unused != lower.end(); ++unused) alone.emplace_back(unused->real, -unused->imag);
    return alone;
}

/// Whether two lists are the spectra of matrices that differ by rounding. The eigenvalues of a
/// Jordan block scatter widely, but the sums of their powers do not.
bool same_power_sums(const std::vector<Complex>& x, const std::vector<Complex>& y, double norm) {
    for (const Complex pole : y) norm = std::max(norm, std::abs(pole));
    std::vector<Complex> x_powers(x.size(), 1.0);
    std::vector<Complex> y_powers(y.size(), 1.0);
    for (Index power = 1; power <= length(x); ++power) {
        Complex difference = 0;
        for (Index i = 0; i < length(x); ++i) {
            x_powers[i] *= x[i] / norm;
            y_powers[i] *= y[i] / norm;
            difference += x_powers[i] - y_powers[i];
        }
        if (std::abs(difference) > 1e3 * epsilon * static_cast<double>(power * length(x))) {
            return false;
        }
    }
    return true;
}

}  // namespace

std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles) {
    double noise = 0;
    for (const Complex pole : poles) noise = std::max(noise, 8 * epsilon * rough_size(pole));
    std::vector<Shift> shifts;
    shifts.reserve(poles.size());
    for (const Complex pole : collect_shifts(poles, noise, shifts)) {
        if (std::abs(pole.imag()) > (same_pole * std::abs(pole.real())) + noise) {
            throw InputError("poles holds " + to_text(pole, 9) + " without its conjugate " +
                             to_text(std::conj(pole), 9) + "; a real gain places them in pairs");
        }
        shifts.push_back({pole.real(), 0});
    }
    std::sort(shifts.begin(), shifts.end(), comes_first);
    return shifts;
}

std::vector<Shift> without_fixed_poles(const std::vector<Shift>& shifts,
                                       const std::vector<Complex>& fixed, double norm) {
    if (fixed.empty()) return shifts;
    std::vector<Complex> requested;
    for (const Shift shift : shifts) {
        requested.emplace_back(shift.real, shift.imag);
        if (shift.imag != 0) requested.emplace_back(shift.real, -shift.imag);
    }

    const std::vector<Index> partner = match_poles(fixed, requested);
    std::vector<Complex> matched;
    std::vector<Complex> missing;
    std::vector<Complex> offered;
    std::vector<bool> taken(requested.size());
    for (Index i = 0; i < length(fixed); ++i) {
        const Complex pole = requested[partner[i]];
        taken[partner[i]] = true;
        matched.push_back(pole);
        // Ten times same_pole accepts a pole copied from the six digits of the message below.
        if (std::abs(pole - fixed[i]) > 10 * same_pole * std::abs(fixed[i])) {
            missing.push_back(fixed[i]);
            offered.push_back(pole);
        }
    }
    if (!same_power_sums(missing, offered, norm) && !same_power_sums(fixed, matched, norm)) {
        std::string message = "feedback cannot move the " +
                              std::string(fixed.size() == 1 ? "pole " : "poles ") + to_text(fixed) +
                              " of A, so poles must include " + (fixed.size() == 1 ? "it" : "them");
        if (missing.size() < fixed.size()) message += "; it lacks " + to_text(missing);
        throw UncontrollableError(message, fixed);
    }

    std::vector<Complex> free;
    for (Index i = 0; i < length(requested); ++i) {
        if (!taken[i]) free.push_back(requested[i]);
    }
    // A real fixed pole can only have taken half of a pair that is real but for rounding.
    std::vector<Shift> remaining;
    for (const Complex pole : collect_shifts(free, 0, remaining)) {
        remaining.push_back({pole.real(), 0});
    }
    std::sort(remaining.begin(), remaining.end(), comes_first);
    return remaining;
}

}  // namespace polewright::detail
