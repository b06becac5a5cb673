#include "placement/guided.hpp"

#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/attempts.hpp"
#include "placement/descriptor.hpp"
#include "placement/driver.hpp"
#include "placement/judge/words.hpp"
#include "placement/output_search.hpp"
#include "placement/problem/fixed_poles.hpp"

namespace polewright::detail {
namespace {

/// A gain that is this accurate places the poles, whatever another could do.
constexpr double placed_error = 1e-10;

/// For the task's own pair, from a matrix in the shape of the user's gain.
Matrix like_gain(const Task& task, MatrixView given, const char* name) {
    const MatrixView shape = task.observer ? task.b : task.b.transposed();
    require_matrix(given, name, shape.rows(), shape.cols());
    return Matrix(task.observer ? given.transposed() : given);
}

Placement least_change(const Task& task, const Matrix& start, const std::vector<Complex>& poles,
                       const PlaceOptions& options) {
    // With one input there is seldom a choice, and forming the loop would round the plant.
    if (task.b.cols() <= 1) {
        Placement unique = place_all({task.a, task.b, task.observer, options}, poles);
        if (unique.uncontrollable_poles.empty()) return unique;
    }
    Matrix closed(task.a);
    lapack::multiply(-1, Matrix(task.b), start, 1, closed);
    require_in_range(closed, "the loop that near closes");
    const auto blame_near = [&] {
        // This refuses if the plant is at fault.
        const double needed =
            size_of(place_all({task.a, task.b, task.observer, options}, poles).gain);
        if (size_of(start) > 1e6 * needed)
            throw InputError(
                "near is so large that the plant is lost in the rounding of the loop that it "
                "closes");
    };
    PlaceOptions checked = options;
    checked.check = true;
    Placement result;
    try {
        result = place_all({closed, task.b, task.observer, checked}, poles);
    } catch (const UncontrollableError&) {
        blame_near();
        throw;
    }
    if (!result.diagnostics->warning.empty()) blame_near();
    add_multiple(1, start, result.gain);
    require_in_range(result.gain, "the gain");
    result.objective = Objective::near_gain;
    return result;
}

/// The nearest gain to K0 is K0 plus the least gain for the loop that K0 closes.
Placement place_near(const Task& task, const std::vector<Complex>& poles) {
    const DefaultArithmetic arithmetic;
    Matrix start = like_gain(task, *task.options.near_gain, "near");
    PlaceOptions options = task.options;
    options.near_gain.reset();
    options.objective = Objective::gain;
    options.check = options.eigenvector_condition = false;
    Placement found = least_change(task, start, poles, options);

    const std::vector<Complex> all = found.requested_poles;
    const TimeBase time(options.discrete, poles);
    const Target target(task.a, all, time, options.interrupt);
    const auto error_of = [&](MatrixView gain) {
        const Score score = examine({task.a, task.b, gain}, target, false, options.interrupt).score;
        return score.is_met() ? score.pole_error : infinity;
    };
    const double own = error_of(start);
    if (own <= placed_error || (own < infinity && own <= 10 * error_of(found.gain)))
        found.gain = std::move(start);

    std::vector<Complex> fixed = found.uncontrollable_poles;
    Contest contest(task, all, time);
    contest.enter({std::move(found), false, true, {}});
    return conclude(contest, std::move(fixed), poles, {all.begin() + length(poles), all.end()},
                    time);
}

Placement place_with_pattern(const Task& task, const std::vector<Complex>& poles) {
    const DefaultArithmetic arithmetic;
    PlaceOptions options = task.options;
    FeedbackOptions search;
    const Matrix& pattern = search.pattern.emplace(like_gain(task, *options.pattern, "pattern"));
    const double* const end = pattern.data() + (pattern.rows() * pattern.cols());
    if (std::find(pattern.data(), end, 0.0) == end) {
        options.pattern.reset();
        return place_whole({task.a, task.b, task.observer, options}, poles);
    }
    const bool wants_other =
        options.objective != Objective::automatic && options.objective != Objective::gain;
    if (wants_other || options.eigenvectors || options.gain_weight > 0 ||
        options.method != Method::automatic || options.precision == Precision::extended ||
        options.sensitivity) {
        throw InputError(
            "pattern has a search of its own for a small gain, so it takes near, but no other "
            "objective, method, precision, eigenvectors or sensitivity");
    }
    if (options.near_gain) search.near_gain = like_gain(task, *options.near_gain, "near");
    search.discrete = options.discrete;
    search.tol = options.tol;
    search.interrupt = options.interrupt;
    Placement result =
        OutputSearch(task.a, task.b, identity(task.a.rows()), poles, search, task.observer)
            .for_poles(poles, true);
    if (!options.check) result.diagnostics.reset();
    if (options.check && options.eigenvector_condition) {
        const MatrixView gain = result.gain;
        std::string warning = std::move(result.diagnostics->warning);
        const Loop loop =
            task.observer ? Loop{task.a.transposed(), gain.transposed(), task.b.transposed(), true}
                          : Loop{task.a, task.b, gain};
        const Target target(task.a, result.requested_poles, {options.discrete, poles},
                            options.interrupt);
        result.diagnostics = diagnostics_of(examine(loop, target, true, options.interrupt));
        result.diagnostics->warning = std::move(warning);
    }
    return result;
}

Placement place_with_eigenvectors(const Task& task, const std::vector<Complex>& poles) {
    const DefaultArithmetic arithmetic;
    const PlaceOptions& options = task.options;
    if (!takes_any_inputs(options.method) || options.precision == Precision::extended ||
        options.sensitivity)
        throw InputError("eigenvectors needs method 'auto' or 'robust', in double precision");
    require_poles(poles, task.a.rows());
    std::vector<WantedVector> wanted = read_wanted_vectors(*options.eigenvectors, poles);
    const TimeBase time(options.discrete, poles);
    const Decomposition verdict = decompose(task.a, task.b, options.tol, options.interrupt);
    if (verdict.dimension() == 0)
        throw InputError("eigenvectors cannot be chosen, since feedback moves no pole of A");
    const std::vector<Complex> fixed = verdict.fixed_poles();
    const Resolution resolution(task.a, time, options.interrupt);
    if (!without_fixed_poles(poles, fixed, verdict, resolution))
        throw refusal(poles, fixed, verdict, resolution, task.observer);
    mark_fixed_vectors(wanted, fixed);

    Contest contest(task, poles, time);
    const Balanced pair(task.a, task.b, pair_conjugates(poles), options, Units::balanced);
    Proposal proposal = propose_with_eigenvectors(pair, wanted, options.interrupt);
    contest.enter(std::move(proposal));
    return conclude(contest, fixed, poles, {}, time);
}

}  // namespace

Placement place_whole(const Task& task, const std::vector<Complex>& poles) {
    if (task.options.e) return place_all_of_pencil(task, poles);
    if (task.options.pattern) return place_with_pattern(task, poles);
    if (task.options.near_gain) return place_near(task, poles);
    if (task.options.eigenvectors) return place_with_eigenvectors(task, poles);
    return place_all(task, poles);
}

}  // namespace polewright::detail
