#include "placement/fixed_poles.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "distance/pencil.hpp"

namespace polewright::detail {
namespace {

/// Loose enough to accept a pole copied from the six digits of the error message.
bool agree(Complex fixed, Complex requested) {
    return std::abs(requested - fixed) <= 5e-6 * std::abs(fixed);
}

/// The eigenvalues of a Jordan block scatter widely, but the sums of their powers do not.
bool same_power_sums(const std::vector<Complex>& x, const std::vector<Complex>& y, double norm,
                     double tol) {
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
        if (std::abs(difference) > tol * static_cast<double>(power * length(x))) return false;
    }
    return true;
}

/// Whether a change of the fixed part within its rounding makes each of `poles` an eigenvalue.
bool are_nearly_eigenvalues(const std::vector<Complex>& poles, const Decomposition& parts,
                            double tol) {
    Matrix fixed = parts.fixed;
    const Matrix no_input(fixed.rows(), 0);
    // Only a part that no transformation has touched has errors that are small entry by entry.

    const int exponent = parts.is_structural()
                             ? balance(fixed, {nullptr, fixed.rows(), 0, 1}, {}, {}).time
                             : normalize(fixed);
    const Pencil pencil(fixed, no_input);
    return std::all_of(poles.begin(), poles.end(), [&](Complex pole) {
        if (rough_size(pole) / 2 > parts.fixed_norm) return false;
        const Complex scaled = scale_binary(pole, -exponent);
        const double change = rough_size(scaled) > 0x1p100
                                  ? std::abs(pole)
                                  : std::ldexp(pencil.singular_values(scaled).back(), exponent);
        return change <= tol * parts.fixed_norm;
    });
}

[[noreturn]] void refuse(const std::vector<Complex>& fixed, std::vector<Complex> requested,
                         bool structural) {
    std::vector<Complex> missing;
    for (const Complex pole : fixed) {
        const auto found = std::find_if(requested.begin(), requested.end(),
                                        [pole](Complex z) { return agree(pole, z); });
        if (found == requested.end()) {
            missing.push_back(pole);
        } else {
            requested.erase(found);
        }
    }
    const bool one = fixed.size() == 1;
    std::string message = std::string("feedback cannot move the ") + (one ? "pole " : "poles ") +
                          to_text(fixed) + " of A" + (structural ? "" : " (to within tol)") +
                          ", so poles must include " + (one ? "it" : "them");
    if (!missing.empty() && missing.size() < fixed.size())
        message += "; it lacks " + to_text(missing);
    throw UncontrollableError(message, fixed);
}

}  // namespace

std::vector<Shift> without_fixed_poles(const std::vector<Shift>& shifts,
                                       const std::vector<Complex>& fixed,
                                       const Decomposition& parts) {
    if (fixed.empty()) return shifts;
    const std::vector<Complex> requested = as_poles(shifts);
    const std::vector<Index> partner = match_poles(fixed, requested);

    std::vector<Complex> matched;
    std::vector<Complex> scattered;
    std::vector<Complex> offered;
    std::vector<bool> taken(requested.size());
    for (Index i = 0; i < length(fixed); ++i) {
        taken[partner[i]] = true;
        matched.push_back(requested[partner[i]]);
        if (agree(fixed[i], matched[i])) continue;
        scattered.push_back(fixed[i]);
        offered.push_back(matched[i]);
    }
    // A part that the reduction has separated is as uncertain as the verdict is tolerant.

    const double rounding = 10 * static_cast<double>(fixed.size()) * epsilon;
    const double tol = parts.is_structural() ? rounding : std::max(rounding, parts.tol);
    if (!scattered.empty()) {
        const bool sums_agree = same_power_sums(scattered, offered, parts.fixed_norm, tol) ||
                                same_power_sums(fixed, matched, parts.fixed_norm, tol);
        if (!sums_agree || !are_nearly_eigenvalues(offered, parts, tol))
            refuse(fixed, requested, parts.is_structural());
    }

    std::vector<Complex> free;
    for (Index i = 0; i < length(requested); ++i) {
        if (!taken[i]) free.push_back(requested[i]);
    }
    return as_shifts(free);
}

Placement place_movable_part(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             const Decomposition& parts, const PlaceControllable& method) {
    const std::vector<Complex> fixed = parts.fixed_poles();
    std::vector<Shift> free = without_fixed_poles(shifts, fixed, parts);
    const std::vector<Index>& reached = parts.reached;
    Placement result;
    if (parts.is_structural()) {
        // Leaving states out costs no rounding, and keeps the user's units.
        result = method(submatrix(a, reached, reached),
                        submatrix(b, reached, first_indices(b.cols())), free);
        Matrix gain(b.cols(), a.rows());
        for (Index j = 0; j < length(reached); ++j) {
            for (Index k = 0; k < b.cols(); ++k) gain(k, reached[j]) = result.gain(k, j);
        }
        result.gain = std::move(gain);
    } else {
        scale_shifts(free, -parts.scaling.time);
        require_in_range(as_poles(free), "the gain");
        result = method(parts.a, parts.b, free);
        result.gain = parts.undo_gain(result.gain);
        require_in_range(result.gain, "the gain");
    }
    result.uncontrollable_poles = fixed;
    return result;
}

}  // namespace polewright::detail
