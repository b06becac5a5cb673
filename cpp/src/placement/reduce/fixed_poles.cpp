#include "placement/reduce/fixed_poles.hpp"

#include "controllability/modes.hpp"
#include "core/matching.hpp"
#include "distance/pencil.hpp"

namespace polewright::detail {
namespace {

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

}  // namespace

std::optional<std::vector<Complex>> without_fixed_poles(const std::vector<Complex>& requested,
                                                        const std::vector<Complex>& fixed,
                                                        const Decomposition& decomposition,
                                                        const PoleTolerance& tolerance) {
    const std::vector<Index> partner = match_poles(fixed, requested);
    std::vector<Complex> matched;
    std::vector<Complex> scattered;
    std::vector<Complex> offered;
    for (Index i = 0; i < length(fixed); ++i) {
        matched.push_back(requested[partner[i]]);
        if (tolerance.agree(fixed[i], matched[i])) continue;
        scattered.push_back(fixed[i]);
        offered.push_back(matched[i]);
    }
    // A part that the reduction has separated is as uncertain as the decomposition is tolerant.
    const double rounding = 10 * static_cast<double>(decomposition.fixed.rows()) * epsilon;
    const double tol =
        decomposition.is_structural() ? rounding : std::max(rounding, decomposition.tol);
    if (!scattered.empty()) {
        const bool sums_agree =
            same_power_sums(scattered, offered, decomposition.fixed_norm, tol) ||
            same_power_sums(fixed, matched, decomposition.fixed_norm, tol);
        if (!sums_agree || !are_nearly_eigenvalues(offered, decomposition, tol)) return {};
    }
    return without_nearest(requested, fixed);
}

std::vector<Complex> missing_poles(std::vector<Complex> requested, std::vector<Complex> fixed,
                                   const PoleTolerance& tolerance) {
    take_shared(fixed, requested, [&](Complex own, Complex z) { return tolerance.agree(own, z); });
    return fixed;
}

std::vector<Complex> clean_fixed_poles(const Decomposition& decomposition,
                                       const std::vector<Complex>& request,
                                       const Interrupt& interrupt) {
    const Modes modes(decomposition.fixed, Matrix(decomposition.fixed.rows(), 0), request,
                      Balancing::light, interrupt);
    std::vector<Complex> poles;
    for (const Mode& mode : modes.list())
        poles.push_back(std::abs(mode.pole) <= decomposition.uncertainty(mode.pole) ? 0
                                                                                    : mode.pole);
    return poles;
}

}  // namespace polewright::detail
