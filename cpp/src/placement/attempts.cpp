#include "placement/attempts.hpp"

#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/single/single_input.hpp"

namespace polewright::detail {
namespace {

/// The robust method keeps n^2 r doubles. "auto" does not go past a gigabyte of them.
constexpr Index most_robust_entries = Index{1} << 27;

[[noreturn]] void refuse_robust() {
    throw InputError(
        "method 'robust' needs independent eigenvectors, but these poles are repeated more "
        "often than the inputs can give them; use method 'auto' or 'deflation'");
}

void require_options_for_many_inputs(const PlaceOptions& options, Index rank) {
    const auto refuse = [rank](const char* what) {
        throw InputError(
            what + (" one input or output, but there are " + counted(rank, "independent one")));
    };
    if (!takes_any_inputs(options.method))
        refuse("methods 'implicit', 'explicit', 'datta' and 'bru' are for");
    if (options.precision == Precision::extended) refuse("precision 'extended' is for");
    if (options.sensitivity) refuse("sensitivity is defined for");
}

}  // namespace

std::optional<Proposal> Attempts::without_verdict(const std::vector<Shift>& shifts) {
    const auto& [a, b, observer, options, partial] = task_;
    if (options.method == Method::robust && has_repeated_pole(shifts)) return {};
    const bool with_hint = options.check && !options.eigenvector_condition;
    if (b.cols() == 1) return propose_for_one_input(a, b, shifts, options, with_hint);
    if (b.cols() == 0 || a.rows() == 0) return propose_for_parallel_inputs(a, b, shifts, options);

    // Distinct poles need no ranks.
    if (has_repeated_pole(shifts) || options.objective > Objective::conditioning) return {};
    const Balanced pair(a, b, shifts, options, Units::balanced);
    if (pair.rank() <= 1) return propose_for_parallel_inputs(a, b, shifts, options);
    require_options_for_many_inputs(options, pair.rank());
    const JordanPlan plan = longest_chains(pair);
    try {
        if (!may_search(pair, plan)) return propose_by_deflation(pair, plan, options);
        // A long search is not begun on a pair that may have to be split.
        if (a.rows() > 64 || options.tol) return {};
        return propose_robustly(pair, plan, Units::given, options.gain_weight, options.interrupt);
    } catch (const ConvergenceError&) {
        return {};
    } catch (const ResultOverflowError&) {
        return {};
    }
}

bool Attempts::is_too_large_to_search(const Balanced& pair) {
    return pair.a.rows() * pair.a.rows() * pair.rank() > most_robust_entries;
}

std::optional<Balanced> Attempts::with_several_inputs(const Part& part, Units units) const {
    if (part.b.cols() <= 1 || part.a.rows() == 0) return {};
    Balanced pair(part.a, part.b, part.shifts, options_, units);
    if (pair.rank() <= 1) return {};
    require_options_for_many_inputs(options_, pair.rank());
    return pair;
}

Proposal Attempts::lifted(const Part& part, Proposal proposal) const {
    proposal.placement.gain = part.lift(proposal.placement.gain, task_.a.rows());
    if (part.is_projected() || part.a.rows() < task_.a.rows()) proposal.intended = {};
    // A method cannot see the errors of the projection.
    proposal.doubtful = proposal.doubtful || part.is_projected();
    return proposal;
}

Proposal Attempts::through_one_input(const Part& part) const {
    if (options_.method == Method::robust && has_repeated_pole(part.shifts)) refuse_robust();
    std::optional<Proposal> proposal =
        propose_for_parallel_inputs(part.a, part.b, part.shifts, options_);
    if (!proposal) {
        throw ResultOverflowError(
            "the gain is too large for double precision; request poles nearer those of A");
    }
    return lifted(part, std::move(*proposal));
}

JordanPlan Attempts::plan_for(const Part& part, const Balanced& pair) const {
    if (!has_repeated_pole(pair.shifts)) return longest_chains(pair);
    const double tol = options_.tol.value_or(default_tolerance(task_.a.rows()));
    JordanPlan plan = shortest_chains(
        pair, part.indices.empty() ? indices_at(pair, tol, options_.interrupt) : part.indices);
    if (options_.method == Method::robust && !plan.diagonalizable) refuse_robust();
    return plan;
}

bool Attempts::may_search(const Balanced& pair, const JordanPlan& plan) const {
    return options_.method == Method::robust ||
           (options_.method == Method::automatic && plan.diagonalizable &&
            !is_too_large_to_search(pair));
}

void Attempts::for_objective(const Part& part, bool is_subspace) {
    const Objective objective = options_.objective;
    if (objective == Objective::automatic && is_subspace && options_.method != Method::robust &&
        part.b.cols() > 1)
        return for_small_gain(part);
    if (objective == Objective::fragility) for_fragility(part);
    if (objective == Objective::gain) for_least_gain(part);
    if (objective > Objective::conditioning && !contest_.wants_accuracy()) return;
    const std::optional<Part> plain =
        is_subspace && part.b.cols() > 1 ? in_user_units(part) : std::nullopt;
    if (plain) for_conditioning(*plain);
    if (!plain || !contest_.is_settled()) for_conditioning(part);
}

void Attempts::for_conditioning(const Part& part) {
    guarded([&] {
        const std::optional<Balanced> pair = with_several_inputs(part, usual_units(part));
        if (!pair) return contest_.enter(through_one_input(part));
        const JordanPlan plan = plan_for(part, *pair);
        const auto search = [&](Units units) {
            guarded([&] {
                contest_.enter(
                    lifted(part, propose_robustly(*pair, plan, units, options_.gain_weight,
                                                  options_.interrupt)));
            });
        };
        if (may_search(*pair, plan)) {
            search(Units::given);
            if (pair->scaling.changes_states() && contest_.wants_accuracy())
                search(Units::balanced);
            if (pair->scaling.changes_states() && !contest_.is_settled()) search_unbalanced(part);
            if (options_.method == Method::robust || contest_.is_settled()) return;
        }
        guarded([&] { contest_.enter(lifted(part, propose_by_deflation(*pair, plan, options_))); });
        with_longer_chains(part);
    });
}

/// Balancing takes a tiny entry for bad units, and the user's metric is then lost in rounding.
void Attempts::search_unbalanced(const Part& part) {
    guarded([&] {
        const std::optional<Balanced> pair = with_several_inputs(part, Units::given);
        if (!pair) return;
        const JordanPlan plan = plan_for(part, *pair);
        if (!plan.diagonalizable) return;
        contest_.enter(lifted(part, propose_robustly(*pair, plan, Units::given,
                                                     options_.gain_weight, options_.interrupt)));
    });
}

/// The closed loop can be balanced for what the gain has made of it, which A alone does not show.
void Attempts::correct(const std::vector<Index>& states, const std::vector<Shift>& shifts) {
    guarded([&] {
        const Matrix first = contest_.leader().placement.gain;
        Matrix closed(task_.a);
        lapack::multiply(-1, Matrix(task_.b), first, 1, closed);
        require_in_range(closed, "the closed loop");
        const Part part = part_on_states(closed, task_.b, states, shifts);
        const std::optional<Balanced> pair = with_several_inputs(part, Units::balanced);
        if (!pair) return;
        Proposal proposal =
            lifted(part, propose_by_deflation(*pair, plan_for(part, *pair), options_));
        Matrix& gain = proposal.placement.gain;
        add_multiple(1, first, gain);
        require_in_range(gain, "the gain");
        proposal.doubtful = true;
        contest_.enter(std::move(proposal));
    });
}

/// Balancing makes every link look strong, and short Jordan chains then use them all. In the units
/// given, a weak link may be far dearer than a longer chain.
void Attempts::with_longer_chains(const Part& part) {
    for (const Units units : {Units::given, Units::balanced}) {
        if (contest_.is_settled()) return;
        guarded([&] {
            const std::optional<Balanced> pair = with_several_inputs(part, units);
            if (!pair) return;
            const auto deflate = [&](const JordanPlan& plan) {
                contest_.enter(lifted(part, propose_by_deflation(*pair, plan, options_)));
            };
            const bool is_repeated = has_repeated_pole(pair->shifts);
            if (is_repeated) {
                guarded([&] {
                    deflate(
                        shortest_chains(*pair, indices_at(*pair, costly_link, options_.interrupt)));
                });
            }
            if ((is_repeated || units != usual_units(part)) && !contest_.is_settled())
                deflate(longest_chains(*pair));
        });
    }
}

}  // namespace polewright::detail
