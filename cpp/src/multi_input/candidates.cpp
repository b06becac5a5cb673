#include "multi_input/candidates.hpp"

#include "multi_input/deflation.hpp"
#include "multi_input/refine.hpp"
#include "placement/check.hpp"

namespace polewright::detail {
namespace {

Candidate by_optimization(const Balanced& pair, const JordanPlan& plan, const Metric& metric,
                          const PlaceOptions& options) {
    const RobustGain found = place_robustly(pair.a, pair.combined, plan.levels, metric,
                                            options.gain_weight, options.interrupt);
    if (found.gain.rows() == 0) return {Matrix(), Method::robust, {}, infinity};
    Candidate result{lapack::product(pair.combinations, found.gain), Method::robust,
                     found.optimization, infinity};
    double least = infinity;
    for (const Complex pole : as_poles(pair.shifts)) {
        if (pole != 0.0) least = std::min(least, std::abs(pole));
    }
    result.growth = found.condition * (pair.norm + largest_entry(result.gain)) /
                    (least == infinity ? 1 : least);
    if (found.condition < 1 / epsilon) {
        refine_gain(pair.a, pair.b, plan.levels, found.vectors, result.gain, options.interrupt);
    }
    return result;
}

double checked_error(const Balanced& pair, const Candidate& candidate, const Interrupt& interrupt) {
    if (candidate.gain.rows() == 0 || largest_entry(candidate.gain) > 0x1p900) return infinity;
    return check_gain(pair.a, pair.b, candidate.gain, as_poles(pair.shifts), false, interrupt)
        .pole_error;
}

}  // namespace

Candidate by_deflation(const Balanced& pair, const JordanPlan& plan, const Interrupt& interrupt) {
    const DeflatedGain found = place_by_deflation(pair.a, pair.combined, plan.levels, interrupt);
    return {lapack::product(pair.combinations, found.gain), Method::deflation, {}, infinity};
}

Candidate robust_or_better(const Balanced& pair, const JordanPlan& plan,
                           const PlaceOptions& options) {
    constexpr double half_the_digits = 1e-8;
    Candidate best = by_optimization(pair, plan, pair.user_metric(), options);
    constexpr double enormous = 1e5;
    const bool is_large = largest_entry(best.gain) > enormous / 10 * pair.norm;
    if (best.growth * epsilon < half_the_digits && !is_large) return best;
    double error = checked_error(pair, best, options.interrupt);
    const auto consider = [&](Candidate other) {
        const double other_error = checked_error(pair, other, options.interrupt);
        const bool mends_a_miss = error > 0.01 && other_error <= 0.01;
        const bool is_cheap = enormous * largest_entry(other.gain) < largest_entry(best.gain) &&
                              other_error <= 10 * std::max(error, 1e-14) && other_error < infinity;
        const bool is_accurate = error > half_the_digits && 100 * other_error < error;
        if (!is_accurate && !mends_a_miss && !is_cheap) return;
        best = std::move(other);
        error = other_error;
    };
    const std::vector<int>& states = pair.scaling.states;
    if (error > half_the_digits &&
        std::adjacent_find(states.begin(), states.end(), std::not_equal_to<>()) != states.end()) {
        consider(
            by_optimization(pair, plan, {identity(pair.a.rows()), pair.combinations}, options));
    }
    if ((error > half_the_digits || is_large) && options.method == Method::automatic)
        consider(by_deflation(pair, plan, options.interrupt));
    if (best.gain.rows() > 0) return best;
    if (options.method == Method::automatic) return by_deflation(pair, plan, options.interrupt);
    throw ConvergenceError(
        "method 'robust' found no independent eigenvectors in double precision; method 'deflation' "
        "needs none");
}

}  // namespace polewright::detail
