#include "multi_input/multi_input.hpp"

#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "multi_input/deflation.hpp"
#include "multi_input/refine.hpp"
#include "multi_input/robust.hpp"
#include "placement/check.hpp"
#include "placement/fixed_poles.hpp"
#include "placement/single_input.hpp"

namespace polewright::detail {
namespace {

/// The robust method keeps n^2 r doubles. "auto" does not go past a gigabyte of them.
constexpr Index most_robust_entries = Index{1} << 27;

/// A balanced pair and request, with orthogonal combinations of the inputs in place of them.
struct Balanced {
    Matrix a;
    Matrix b;
    std::vector<Shift> shifts;
    Scaling scaling;
    double norm = 0;
    Matrix combinations;  ///< One column for each input that is kept.
    Matrix combined;      ///< B times them.

    Balanced(MatrixView user_a, MatrixView user_b, std::vector<Shift> request,
             const PlaceOptions& options, InputUnits units)
        : a(user_a),
          b(user_b),
          shifts(std::move(request)),
          scaling(balance(a, b, as_poles(shifts), options.interrupt)) {
        const int strongest = *std::max_element(scaling.inputs.begin(), scaling.inputs.end());
        for (Index k = 0; units == InputUnits::comparable && k < b.cols(); ++k) {
            scale_binary(Block(b).part(0, k, b.rows(), 1), scaling.inputs[k] - strongest);
            scaling.inputs[k] = strongest;
        }
        norm = frobenius_norm(a);
        norm *= make_room_for_poles(a, shifts, scaling);
        Matrix scratch = b;
        Matrix right;
        const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
        const double threshold =
            options.tol.value_or(default_tolerance(a.rows())) * frobenius_norm(b);
        const Index rank =
            std::count_if(values.begin(), values.end(), [&](double x) { return x > threshold; });
        keep_inputs(right.view().transposed(), rank);
    }

    Index rank() const { return combinations.cols(); }

    void keep_inputs(MatrixView directions, Index count) {
        // Independent inputs stay as they are, which costs no rounding.
        combinations =
            count == b.cols() ? identity(count) : Matrix(part(directions, 0, 0, b.cols(), count));
        combined = lapack::product(b, combinations);
    }

    /// The user's states and inputs, to a common factor. Ratios past 2^100 are cut off.
    Metric user_metric() const {
        Metric metric{identity(a.rows()), combinations};
        const int top = *std::max_element(scaling.states.begin(), scaling.states.end());
        for (Index i = 0; i < a.rows(); ++i)
            metric.states(i, i) = std::ldexp(1.0, std::max(scaling.states[i] - top, -100));
        const int least = *std::min_element(scaling.inputs.begin(), scaling.inputs.end());
        for (Index k = 0; k < b.cols(); ++k)
            scale_binary(Block(metric.inputs).part(k, 0, 1, rank()), least - scaling.inputs[k]);
        return metric;
    }

    Matrix user_gain(MatrixView gain) const {
        Matrix result = scaling.undo_gain(gain);
        require_in_range(result, "the gain");
        return result;
    }
};

/// A gain for the balanced pair, through all of its inputs.
struct Candidate {
    Matrix gain;
    Method method = Method::deflation;
    std::optional<Optimization> optimization;
    /// Roughly, the error of the poles over eps times their size.
    double growth = infinity;
};

Candidate by_deflation(const Balanced& pair, const JordanPlan& plan, const Interrupt& interrupt) {
    const DeflatedGain found = place_by_deflation(pair.a, pair.combined, plan.levels, interrupt);
    return {lapack::product(pair.combinations, found.gain), Method::deflation, {}, infinity};
}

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

/// Conditioning is not accuracy: in bad units, or with nearly dependent inputs or nearly repeated
/// poles, the best conditioned loop can need a gain that rounding ruins. So a robust gain that has
/// lost half its digits gives way to one that is a hundred times as accurate, and an enormous one
/// gives way to one of ordinary size that is about as accurate.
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

[[noreturn]] void refuse_robust() {
    throw InputError(
        "method 'robust' needs independent eigenvectors, but these poles are repeated more "
        "often than the inputs can give them; use method 'auto' or 'deflation'");
}

/// With one independent input the closed loop is unique, and every method is the thesis's.
Placement through_one_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                            PlaceOptions options) {
    const Method asked = options.method;
    const bool is_general = asked == Method::robust || asked == Method::deflation;
    if (is_general) options.method = Method::implicit_shift;
    Placement result = place_single_input(a, b, shifts, options);
    if (asked == Method::robust && result.uncontrollable_poles.empty() && has_repeated_pole(shifts))
        refuse_robust();
    if (is_general) result.method = asked;
    return result;
}

/// The columns of B are multiples of one. Places through the longest, and shares the gain out.
Placement through_parallel_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                                  const PlaceOptions& options) {
    Index row = 0;
    Index column = 0;
    for (Index k = 0; k < b.cols(); ++k) {
        for (Index i = 0; i < b.rows(); ++i) {
            if (std::abs(b(i, k)) > std::abs(b(row, column)))
                std::tie(row, column) = std::pair(i, k);
        }
    }
    Placement result = through_one_input(a, part(b, 0, column, b.rows(), 1), shifts, options);
    Matrix shares(b.cols(), 1);
    if (b.rows() > 0 && b(row, column) != 0) {
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) = b(row, k) / b(row, column);
        const double squares = lapack::product(shares.view().transposed(), shares)(0, 0);
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) /= squares;
    }
    result.gain = lapack::product(shares, result.gain);
    return result;
}

void require_options_for_many_inputs(const PlaceOptions& options, Index rank) {
    const std::string but =
        " one input or output, but there are " + counted(rank, "independent one");
    if (options.method != Method::automatic && options.method != Method::robust &&
        options.method != Method::deflation) {
        throw InputError("methods 'implicit', 'explicit', 'datta' and 'bru' are for" + but);
    }
    if (options.precision == Precision::extended)
        throw InputError("precision 'extended' is for" + but);
    if (options.sensitivity) throw InputError("sensitivity is defined for" + but);
}

/// With distinct poles deflation needs no ranks, so a large pair is spared the verdict unless a
/// small pivot or a huge gain gives cause.
std::optional<Matrix> deflate_without_verdict(const Balanced& pair, const PlaceOptions& options) {
    if (pair.a.rows() <= 64 || has_repeated_pole(pair.shifts)) return {};
    std::vector<Level> levels;
    levels.reserve(pair.shifts.size());
    for (const Shift shift : pair.shifts) levels.push_back({shift, 1, false});
    const DeflatedGain found = place_by_deflation(pair.a, pair.combined, levels, options.interrupt);
    const double weak = suspicion_threshold(options.tol);
    if (found.least_pivot < weak * pair.norm || !(largest_entry(found.gain) * weak < pair.norm))
        return {};
    return lapack::product(pair.combinations, found.gain);
}

Placement finish(const Balanced& pair, const Candidate& candidate) {
    Placement result;
    result.gain = pair.user_gain(candidate.gain);
    result.method = candidate.method;
    result.precision = Precision::double_precision;
    result.optimization = candidate.optimization;
    return result;
}

}  // namespace

Placement place_any_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                           const PlaceOptions& options, InputUnits units) {
    if (b.cols() <= 1) return through_one_input(a, b, shifts, options);
    if (a.rows() == 0) return through_parallel_inputs(a, b, shifts, options);
    Balanced pair(a, b, shifts, options, units);
    if (pair.rank() <= 1) return through_parallel_inputs(a, b, shifts, options);
    require_options_for_many_inputs(options, pair.rank());

    const bool too_large = a.rows() * a.rows() * pair.rank() > most_robust_entries;
    const bool deflate =
        options.method == Method::deflation || (options.method == Method::automatic && too_large);
    if (deflate) {
        if (std::optional<Matrix> gain = deflate_without_verdict(pair, options)) {
            return finish(pair, {std::move(*gain), Method::deflation, {}, infinity});
        }
    }

    const Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    if (parts.dimension() < a.rows()) {
        return place_movable_part(a, b, shifts, parts, [&](auto a1, auto b1, const auto& free) {
            return place_any_inputs(a1, b1, free, options, units);
        });
    }
    // The verdict balances without the poles, and at the threshold may count one input more.
    std::vector<Index> indices = parts.indices();
    while (length(indices) > pair.rank()) {
        indices.front() += indices.back();
        indices.pop_back();
    }
    const JordanPlan plan = plan_jordan_structure(pair.shifts, indices);
    if (options.method == Method::robust && !plan.diagonalizable) refuse_robust();
    if (deflate || !plan.diagonalizable)
        return finish(pair, by_deflation(pair, plan, options.interrupt));
    return finish(pair, robust_or_better(pair, plan, options));
}

}  // namespace polewright::detail
