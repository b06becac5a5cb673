#include "placement/solve/solver.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/reduce/fixed_poles.hpp"
#include "placement/solve/small.hpp"
#include "placement/solve/strategies.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

const FeedbackOptions& search_options(const Problem& problem) {
    static const FeedbackOptions defaults;
    return problem.search != nullptr ? *problem.search : defaults;
}

/// For a large plant, whose fixed poles take long to find and so to name.
void require_plausible_count(const Problem& problem) {
    const Index n = problem.order();
    const Index count = length(problem.poles);
    const double tol = std::max(problem.options.tol.value_or(0), default_tolerance(n));
    if (n <= largest_hopeful_order || count == n) return;
    if (count > n || (!problem.options.e && reaches_more_than(count, problem.a, problem.b, tol)))
        throw wrong_count(problem, n);
}

/// With far more inputs or outputs than states, most entries of a gain do nothing.
bool is_wide(const Problem& problem) {
    const Index n = problem.order();
    const bool near_acts_through_d = problem.options.near_gain && problem.d.rows() > 0;
    return problem.c && n > 0 && std::max(problem.b.cols(), problem.c->rows()) > 2 * n &&
           !problem.options.pattern && !near_acts_through_d;
}

kind::Set kind_of(const Problem& problem) {
    const PlaceOptions& options = problem.options;
    if (problem.plants != nullptr) return kind::plants;
    if (problem.selection.is_given()) {
        if (options.e) return kind::partial_pencil;
        return options.eigenvectors ? kind::partial_vectors : kind::partial;
    }
    if (options.e) return kind::pencil;
    if (is_wide(problem)) return kind::wide;
    if (problem.needs_search()) return problem.regions.empty() ? kind::outputs : kind::region;
    if (options.eigenvectors) return kind::vectors;
    return options.near_gain ? kind::near : kind::full;
}

Index default_budget(Index n) {
    return std::clamp<Index>(400'000'000 / std::max<Index>(n * n * n, 1), 1000, 50'000);
}

}  // namespace

Placement solve(Problem problem) {
    std::optional<Proposal> small =
        kind_of(problem) == kind::full ? place_small(problem) : std::nullopt;
    const PlaceOptions& options = problem.options;
    if (small &&
        (!options.check || (small->placement.diagnostics && !options.eigenvector_condition))) {
        small->placement.requested_poles = std::move(problem.poles);
        small->placement.trace.push_back({"small system", "returned", "the only gain"});
        return std::move(small->placement);
    }
    Solver solver(problem);
    solver.from_lanes = std::move(small);
    solver.run();
    return solver.answer();
}

void Solver::run() {
    std::vector<TraceStep>& trace = candidates.trace;
    trace.reserve(8);
    for (const Strategy& strategy : strategies()) {
        if ((strategy.kinds & kind) == 0 || !strategy.when(*this)) continue;
        // A bad argument is the user's fault only in the strategy that was asked for.
        const bool is_first = !candidates.has_failed() && !candidates.has_gain();
        trace.push_back({strategy.name, {}, {}});
        try {
            attempt([&] {
                if (const Reduction* const reduction = strategy.reduce(*this))
                    strategy.method(*this, *reduction);
            });
        } catch (const Error& error) {
            const auto* const refusal = dynamic_cast<const UncontrollableError*>(&error);
            if (refusal != nullptr && !problem.needs_search() && !problem.selection.is_given()) {
                candidates.refuse(*refusal,
                                  missing_poles(candidates.poles, refusal->poles(), tolerance()));
                continue;
            }
            if (is_first || (refusal != nullptr && set_search)) throw;
            candidates.fail(error);
        }
        const bool leads = candidates.has_gain() && candidates.leader().step == length(trace) - 1;
        if (!leads && trace.back().outcome.empty()) trace.pop_back();
    }
    if ((kind & (kind::outputs | kind::region)) != 0) search->budget.report();
    if (set_search) set_search->budget.report();
}

Search::Search(const Problem& problem)
    : model(problem),
      budget(
          search_options(problem).max_evaluations.value_or(default_budget(model.minimal.a.rows())),
          search_options(problem).progress, problem.options.interrupt) {}

Solver::Solver(const Problem& given)
    : problem(given), options(given.options), candidates(given), kind(kind_of(given)) {
    const Index count = length(problem.poles);
    if (!problem.selection.is_given() && problem.search == nullptr)
        require_plausible_count(problem);
    if (kind == kind::pencil && is_singular_to_rounding(problem.e().value_or(MatrixView()))) {
        throw InputError(
            "E is singular, so the plant has fewer poles than states; place_partial moves its "
            "finite ones");
    }
    if ((kind & (kind::outputs | kind::region)) != 0) search = std::make_unique<Search>(problem);
    if (kind == kind::plants) {
        // Each evaluation is of several plants, and a margin costs far more than their poles.
        const bool is_long = problem.plants->deepest && !problem.plants->shortfall;
        const Index usual = default_budget(problem.order()) / (is_long ? 1 : 4);
        set_search =
            std::make_unique<SetSearch>(problem, problem.search->max_evaluations.value_or(usual));
    }
    if (kind == kind::outputs) read_output_request();
    if ((kind & (kind::partial | kind::partial_vectors)) != 0) read_partial_request();
    // With one input there is seldom a choice, and closing the loop of `near` would round the
    // plant.
    if (kind == kind::near && problem.b.cols() <= 1 &&
        decomposition().dimension() == problem.order())
        kind = kind::full;
    if (kind == kind::full && count != problem.order()) {
        if (count != decomposition().dimension())
            throw wrong_count(
                problem, decomposition().dimension(),
                decomposition().fixed.rows() == 0
                    ? ""
                    : "without the fixed " + fixed_poles_text(decomposition().fixed_poles(),
                                                              decomposition(), tolerance()));
        left_out = clean_fixed_poles(decomposition(), problem.poles, options.interrupt);
        candidates.poles = joined(problem.poles, left_out);
        pair_conjugates(problem.poles);
    }
}

void Solver::read_partial_request() {
    modes = modes_for(candidates.poles);
    const ModeSelection& selection = problem.selection;
    if (selection.uncertainty > 0) modes->widen_tolerance(selection.uncertainty, problem.poles);
    moving = select_modes(*modes, selection, problem.poles, tolerance());
    moving.poles = as_poles(pair_conjugates(problem.poles));
    left_out = moving.left_out;
    kept = staying_poles(*modes, moving.moving, ModeSet(problem.order(), 1));
    candidates.poles = joined(problem.poles, kept);
    candidates.uncertainties.resize(kept.size());
    if (!candidates.time.discrete) candidates.time = TimeBase(options.discrete, candidates.poles);
}

void Solver::read_output_request() {
    const FixedModes& fixed = search->model.fixed;
    const Index n = problem.order();
    const Index movable = n - length(fixed.all());
    const bool is_whole = problem.search == nullptr;
    std::vector<Complex>& request = search->movable = as_poles(pair_conjugates(problem.poles));
    if (is_whole && length(request) != n && length(request) != movable)
        throw wrong_count(problem, movable, "since " + describe(fixed, problem, candidates.time));
    const bool leaves_all_out = movable == n || (is_whole && length(request) == movable);
    const FixedModes missing =
        leaves_all_out ? fixed : fixed.without(fixed.take_from(request, tolerance()));
    if (length(request) > movable) {
        throw UncontrollableError(describe(missing, problem, candidates.time) +
                                      ", so poles must include " +
                                      (missing.all().size() == 1 ? "it" : "them") + ", or be " +
                                      counted(length(request) - movable, "value") + " shorter",
                                  fixed.all());
    }
    // No gain is to be blamed for where these are.
    candidates.poles = joined(problem.poles, missing.all());
    candidates.uncertainties.assign(missing.all().size(), infinity);
}

const Decomposition& Solver::decomposition() {
    if (!decomposition_)
        decomposition_ = decompose(problem.a, problem.b, options.tol, options.interrupt);
    return *decomposition_;
}

std::optional<std::vector<Complex>> Solver::without_fixed(const std::vector<Complex>& poles,
                                                          const std::vector<Complex>& fixed) {
    if (fixed.empty()) return poles;
    const PoleTolerance fine = tolerance();
    auto free = without_fixed_poles(poles, fixed, decomposition(), fine);
    if (!free && !candidates.has_gain())
        candidates.refuse(refusal(poles, fixed, decomposition(), fine, problem.observer),
                          missing_poles(poles, fixed, fine));
    return free;
}

Modes Solver::modes_for(const std::vector<Complex>& poles, std::optional<Balancing> balancing) {
    Modes found(problem.a, problem.b, poles,
                balancing ? *balancing : balancing_for_modes(problem.a, poles, options.interrupt),
                options.interrupt);
    found.mark_fixed(decomposition());
    return found;
}

/// Those of the decomposition, unless the winner has shown it wrong.
void Solver::settle_fixed_poles(const Decomposition& split) {
    fixed_ = split.fixed_poles();
    if (!candidates.was_refused() && !(has_split_failed && candidates.grade() < Grade::missed))
        return;
    if (!modes) modes = modes_for(candidates.poles);
    const std::vector<Complex> moved =
        poles_that_move(without_nearest(fixed_, split.cut_off_poles()), modes.value(),
                        candidates.poles, tolerance());
    if (!moved.empty()) remark_ = describe_overruling(moved, split, tolerance(), problem.observer);
    fixed_ = split.cut_off_poles();
}

Proposal& Solver::winner() {
    Proposal& proposal = candidates.leader().proposal;
    if (search && candidates.grade() == Grade::unsolved) {
        throw search_error(candidates.evaluation(), proposal.placement.gain, candidates.evaluator(),
                           search->model, search->budget.used());
    }
    if (set_search && candidates.grade() == Grade::unsolved)
        throw set_search->error(candidates, problem);
    candidates.conclude_trace();
    if (search) fixed_ = search->model.fixed.all();
    if (decomposition_ && kind != kind::near) settle_fixed_poles(*decomposition_);
    if (!proposal.unique && options.objective != Objective::automatic)
        proposal.placement.objective = options.objective;
    return proposal;
}

Proposal Solver::solve_reduced(const Reduction& reduction) {
    Problem reduced = reduction.problem.value();
    reduced.a = reduction.a;
    reduced.b = reduction.b;
    if (reduction.outputs)
        std::tie(reduced.c, reduced.d) =
            std::pair(reduction.outputs->first.view(), reduction.outputs->second.view());
    reduced.options.eigenvector_condition = false;
    Solver inner(reduced);
    Proposal proposal;
    try {
        inner.run();
        proposal = std::move(inner.winner());
    } catch (const SearchError& error) {
        throw SearchError(error.what(), reduction.lift(error.gain(), problem.order()),
                          error.poles());
    }
    proposal.placement.gain = reduction.lift(proposal.placement.gain, problem.order());
    if (!reduction.eigenvector_errors.empty())
        proposal.placement.eigenvector_errors = reduction.eigenvector_errors;
    proposal.intended = {};
    proposal.reduced.reset();
    proposal.doubtful = true;

    std::vector<TraceStep>& trace = candidates.trace;
    for (TraceStep& step : inner.candidates.trace) {
        step.strategy.insert(0, trace.back().strategy + ": ");
        if (step.outcome == "returned") step.outcome = "lifted";
        trace.insert(trace.end() - 1, std::move(step));
    }
    if (search) return proposal;

    // The smaller problem has found what the whole loop is to have. `kept` may hold more already.
    const std::vector<Complex> others = std::exchange(kept, joined(inner.kept, kept));
    candidates.poles = joined(inner.candidates.poles, others);
    candidates.uncertainties = inner.candidates.uncertainties;
    candidates.uncertainties.resize(candidates.uncertainties.size() + others.size());
    candidates.time = inner.candidates.time.discrete
                          ? inner.candidates.time
                          : TimeBase(options.discrete, joined(problem.poles, kept));
    left_out = inner.left_out;
    fixed_ = inner.fixed_;
    if (!options.e) remark_ = inner.remark_;
    search = std::move(inner.search);
    if (!problem.regions.empty()) {
        candidates.evaluator().fixed = inner.candidates.evaluator().fixed;
        candidates.evaluator().margin = inner.candidates.evaluator().margin;
    }
    return proposal;
}

void Solver::add_free_poles(Placement& result, const Evaluation& found, std::string& warning) {
    const std::vector<Complex>& placed = found.score.poles;
    result.free_poles =
        joined({placed.begin() + length(problem.poles), placed.end()}, found.score.free_poles);
    result.requested_poles = joined(problem.poles, result.free_poles);
    if (problem.regions.empty()) {
        const std::vector<Complex>& asked = candidates.poles;
        add_unstable_poles(
            warning,
            joined({asked.begin() + length(problem.poles), asked.end()}, found.score.free_poles),
            found.grade, search->model.fixed, candidates.evaluator());
        return;
    }
    result.margin = found.depth;
    result.discrete = TimeBase(options.discrete, result.free_poles).discrete;
}

Placement Solver::answer() {
    Placement& result = winner().placement;
    result.requested_poles = candidates.poles;
    result.discrete = candidates.time.discrete;
    result.uncontrollable_poles = fixed_;
    result.kept_poles = kept;
    result.invariance_error = invariance_error;
    result.diagnostics.reset();
    std::string warning;
    if (options.check)
        warning =
            warning_for(candidates.evaluation(), candidates.evaluator(), result.gain, &result);
    if (search || set_search) add_free_poles(result, candidates.evaluation(), warning);
    if (set_search) {
        SetEvaluation& all = candidates.evaluation().set;
        result.worst_plant = all.worst;
        result.plant_poles = std::move(all.poles);
        result.proved = all.proved;
    }
    if (options.check) {
        add_remarks(warning, problem.poles, left_out, candidates.time);
        if (!remark_.empty()) add_reason(warning, remark_);
        if (options.gain_weight > 0 && options.method == Method::deflation)
            add_reason(warning, "gain_weight has no effect with method 'deflation'");
        result.diagnostics = std::move(candidates.evaluation()).diagnostics();
        result.diagnostics->warning = std::move(warning);
    }
    result.trace = std::move(candidates.trace);
    return std::move(result);
}

}  // namespace polewright::detail
