// The methods for one gain that suits many plants, as the strategies call them.
#include "core/matching.hpp"
#include "core/text.hpp"
#include "lapack/lapack.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/solve/strategies.hpp"

namespace polewright::detail {
namespace {

void enter_for_set(Solver& s, Matrix gain, Origin origin = Origin::method) {
    s.candidates.enter(found_by_search(std::move(gain), s.options, origin));
}

/// The working plants that are about equally far outside are those that hold the search back.
void note_failure(SetSearch& search, const Matrix& gain, double value) {
    if (search.closest.rows() == 0) search.working.refuse_if_fixed();
    if (search.closest.rows() > 0 && !(value < search.least_violation)) return;
    search.closest = gain;
    search.least_violation = value;
    search.conflict.clear();
    for (const WorkingSet::Term& term : search.working.terms()) {
        const WorkingSet::Peak own = search.working.peaks(gain, term).worst();
        if (own.value >= value - (0.2 * std::abs(value))) search.conflict.push_back(own);
    }
}

/// A point between the plants at which a proof fails joins them, and the search goes on.
void settle_from(Solver& s, Matrix gain) {
    SetSearch& search = *s.set_search;
    std::vector<std::vector<double>>& witnesses = s.candidates.evaluator().witnesses;
    do {
        for (const std::vector<double>& point : std::exchange(witnesses, {})) {
            search.working.add(interpolated(s.problem.plants->set, point),
                               "the plant interpolated at " + point_text(point));
        }
        const double value = search.walk.push_inside(gain);
        if (value >= 0) return note_failure(search, gain, value);
        Matrix small = gain;
        search.walk.shrink(small, search.center);
        enter_for_set(s, std::move(small));
        // A small gain gathers poles, which can put them beyond proof.
        const Grade grade = s.candidates.grade();
        if (grade != Grade::met && (grade != Grade::unsolved || witnesses.empty()))
            enter_for_set(s, gain);
    } while (!witnesses.empty() && s.candidates.grade() == Grade::unsolved &&
             search.budget.left() > 0);
    if (s.candidates.grade() != Grade::unsolved) ++search.arrivals;
}

Matrix random_start(const Solver& s, Index count) {
    const auto [seed, size] = draw_start(s.problem, count);
    Matrix gain = s.set_search->walk.random_gain(seed, size);
    add_multiple(1, s.set_search->center, gain);
    return gain;
}

/// With the states to hand, well parted poles for one plant often suit the others too.
std::optional<Matrix> placed_start(const Solver& s, Index count) {
    const SetWalk& walk = s.set_search->walk;
    const OutputModel& model = s.set_search->working.terms().front().model;
    if (!model.reader || real_interval(s.problem.regions).is_empty()) return {};
    Matrix a = model.minimal.a;
    const double rate = walk.rate() * std::exp2(static_cast<double>(count) / 2);
    Problem one = s.problem;
    one.options.check = false;
    const Reduction states =
        model.with_states(one, spread_within(s.problem.regions, lapack::eigenvalues(a), rate));
    Problem placing = states.problem.value();
    std::tie(placing.a, placing.b) = std::pair(states.a.view(), states.b.view());
    try {
        return states.lift(solve(std::move(placing)).gain, states.a.rows());
    } catch (const Error&) {
        return {};
    }
}

Matrix center_of(const Problem& problem) {
    Matrix center =
        problem.options.near_gain.value_or(Matrix(problem.b.cols(), problem.plant().c.rows()));
    for (Index e = 0; problem.options.pattern && e < center.rows() * center.cols(); ++e) {
        if (problem.options.pattern->data()[e] == 0) center.data()[e] = 0;
    }
    return center;
}

}  // namespace

SetSearch::SetSearch(const Problem& problem, Index evaluations)
    : center(center_of(problem)),
      budget(evaluations, problem.search->progress, problem.options.interrupt),
      working(problem,
              [](const WorkingSet::Term& term, const Problem& one) {
                  throw fixed_outside(term.model.fixed, one, {},
                                      "no gain exists: in " + term.name + ", ");
              }),
      walk(problem, working, budget, center) {}

SearchError SetSearch::error(Candidates& candidates, const Problem& problem) const {
    const SetRequest& request = *problem.plants;
    std::string message = "the search ended after " + counted(budget.used(), "evaluation") +
                          " with no gain that suits every plant. ";
    message += conflict.size() > 1 ? "These conflict, since helping one harms another: " : "";
    const bool discrete = problem.options.discrete.value_or(false);
    for (const WorkingSet::Peak& peak : conflict) {
        message += (&peak == conflict.data() ? "" : "; ") + peak.term->name;
        message += peak.region == nullptr ? " falls short of " + request.demand
                   : discrete             ? " keeps a pole at z = " + to_text(peak.pole, 9)
                                          : " keeps a pole at " + to_text(peak.pole);
    }
    message += conflict.empty() ? "" : ". ";
    message +=
        "There may be none; try a wider region, fewer plants, more freedom in the "
        "controller, another seed or more evaluations";
    return {message, candidates.leader().proposal.placement.gain,
            candidates.evaluation().score.free_poles};
}

void by::gain_for_set(Solver& s, const Reduction& /*part*/) {
    SetSearch& search = *s.set_search;
    if (s.problem.order() > 0) require_room(s.problem.regions);
    if (search.working.peaks(search.center).worst().value < -least_margin * search.walk.rate())
        enter_for_set(s, search.center, Origin::given);
}

void by::descent_for_set(Solver& s, const Reduction& /*part*/) {
    settle_from(s, s.problem.plants->start.value_or(s.set_search->center));
}

/// The methods for one plant go where descent does not, as on a long chain of integrators.
void by::one_plant_first(Solver& s, const Reduction& /*part*/) {
    const Index k = s.set_search->working.terms().front().index.value();
    Problem one = s.problem.for_member(s.problem.plants->set.plants[k]);
    FeedbackOptions options;
    options.seed = s.problem.search->seed;
    options.max_evaluations = std::max<Index>(s.set_search->budget.left() / 10, 1);
    one.search = &options;
    settle_from(s, solve(std::move(one)).gain);
}

void by::starts_for_set(Solver& s, const Reduction& /*part*/) {
    SetSearch& search = *s.set_search;
    for (Index count = 1; search.goes_on(s.candidates.grade()); ++count) {
        const std::optional<Matrix> placed =
            count <= placed_starts ? placed_start(s, count) : std::nullopt;
        settle_from(s, placed ? *placed : random_start(s, count));
    }
}

/// New starts take turns with small changes to the best gain, at whose kink a descent has stalled.
void by::fastest_decay(Solver& s, const Reduction& /*part*/) {
    SetSearch& search = *s.set_search;
    const double deepest = s.problem.plants->deepest.value();
    Matrix best = s.problem.plants->start.value_or(search.center);
    double depth = -infinity;
    for (Index count = 0, stalled = 0;
         search.budget.left() > 0 && (stalled < enough_stalls || depth <= 0) &&
         depth < std::min(deepest, search.working.fixed_depth());
         ++count, ++stalled) {
        Matrix gain = count == 0 ? best : random_start(s, (count + 1) / 2);
        if (count % 2 == 0 && depth > 0) gain = perturbed(best, count % 4 == 0 ? 0.01 : 0.2, count);
        const double own = search.walk.deepen(gain, depth);
        if (!(own > depth)) continue;
        if (own - depth > 2e-3 * std::abs(own)) stalled = 0;
        depth = own;
        best = std::move(gain);
    }
    if (depth <= least_margin * search.walk.rate())
        return note_failure(search, best, search.working.peaks(best).worst().value);
    enter_for_set(s, std::move(best));
    search.arrivals = enough_set_arrivals;
}

void by::closest_for_set(Solver& s, const Reduction& /*part*/) {
    const SetSearch& search = *s.set_search;
    enter_for_set(s, search.closest.rows() > 0 ? search.closest : search.center, Origin::abandoned);
}

}  // namespace polewright::detail
