// The methods for a plant with an E, and for a gain or eigenvectors to come near to.
#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "placement/evaluate/fragility.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/methods/search/state_walk.hpp"
#include "placement/solve/strategies.hpp"

namespace polewright::detail {
namespace {

/// The closed loop of an ordinary pair with the same solutions.
Matrix loop_of(const Design& design) {
    const Reduction pair = standard_form(design.a, design.b, design.e);
    return closed_loop(pair.a, pair.b, design.gain);
}

/// The problem's plant, or a part of it, with its eigenvectors assigned.
Proposal assigned(Solver& s, MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                  const ComplexMatrix& columns, const std::vector<Complex>& fixed,
                  Balancing units) {
    std::vector<WantedVector> wanted = read_wanted_vectors(columns, poles);
    mark_fixed_vectors(wanted, fixed);
    const Design* const neighbour = s.problem.neighbour;
    return propose_with_eigenvectors({a, b, as_shifts(poles), s.options, units}, wanted,
                                     neighbour != nullptr ? loop_of(*neighbour) : Matrix(),
                                     s.options.interrupt);
}

}  // namespace

void by::whole_table(Solver& s, const Reduction& part) {
    s.candidates.enter(s.solve_reduced(part));
}

void by::pencil_correction(Solver& s, const Reduction& /*part*/) {
    const Problem& problem = s.problem;
    Proposal proposal = s.candidates.leader().proposal;
    Matrix& gain = proposal.placement.gain;
    const Proposal change =
        propose_on_pencil(closed_loop(problem.a, problem.b, gain), problem.e().value(), problem.b,
                          s.candidates.poles, s.options.interrupt);
    add_multiple(1, change.placement.gain, gain);
    require_in_range(gain, "the gain");
    proposal.origin = Origin::correction;
    s.candidates.enter(std::move(proposal));
}

void by::pencil_deflation(Solver& s, const Reduction& /*part*/) {
    const Problem& problem = s.problem;
    Proposal proposal = propose_on_pencil(problem.a, problem.e().value(), problem.b, problem.poles,
                                          s.options.interrupt);
    proposal.origin = Origin::correction;
    s.candidates.enter(std::move(proposal));
}

void by::least_change(Solver& s, const Reduction& part) {
    const auto blame_near = [&] {
        Problem plain = s.problem;
        plain.options.near_gain.reset();
        plain.options.check = false;
        // This refuses if the plant is at fault.
        if (size_of(s.options.near_gain.value()) > 1e6 * size_of(solve(plain).gain))
            throw InputError(
                "near is so large that the plant is lost in the rounding of the loop that it "
                "closes");
    };
    try {
        Proposal proposal = s.solve_reduced(part);
        proposal.placement.objective = Objective::near_gain;
        proposal.is_for_rounded_loop = true;
        s.candidates.enter(std::move(proposal));
    } catch (const UncontrollableError&) {
        blame_near();
        throw;
    }
    if (s.candidates.grade() != Grade::met) blame_near();
}

void by::given_gain(Solver& s, const Reduction& /*part*/) {
    Proposal proposal{s.candidates.leader().proposal.placement, true, false, {}, Origin::given};
    proposal.placement.gain = s.options.near_gain.value();
    s.candidates.enter(std::move(proposal));
}

/// The least change of gain gives the flattest table. But step by step it lets the eigenvectors
/// close up, until the loop cannot bear interpolation; keeping them instead does not.
void by::following(Solver& s, const Reduction& /*part*/) {
    const Interrupt& interrupt = s.options.interrupt;
    const Design& neighbour = *s.problem.neighbour;
    const OwnUnits& units = *schedule_units(s);
    WarmStart& state = *s.problem.warm_start;
    const Matrix a = units.of_a(s.problem.a);
    const Matrix b = units.of_b(s.problem.b);
    const Matrix start = units.of_gain(neighbour.gain);
    const auto old_loop = [&] { return units.of_a(loop_of(neighbour)); };
    for (const Matrix* m : {&a, &b, &start})
        require_in_range(*m, "the plant in the units of the schedule");
    const Balanced pair(a, b, pair_conjugates(s.problem.poles), s.options, Balancing::firm);
    const bool are_distinct = !has_repeated_pole(pair.shifts) && pair.rank() > 0;

    const auto is_enough = [&](std::optional<Proposal> proposal) {
        if (!proposal) return false;
        state.follows_vectors = proposal->placement.objective == Objective::eigenvectors;
        proposal->placement.gain = units.undo_gain(proposal->placement.gain);
        units.undo_vectors(proposal->intended.vectors);
        proposal->doubtful = true;
        s.candidates.enter(std::move(*proposal));
        return !s.candidates.lacks_accuracy();
    };
    const auto by_vectors = [&] {
        std::optional<Proposal> proposal;
        if (are_distinct)
            s.attempt([&] { proposal = propose_like_loop(pair, old_loop(), interrupt); });
        return proposal;
    };
    const bool has_tried_vectors = state.follows_vectors;
    if (has_tried_vectors && is_enough(by_vectors())) return;

    if (state.widths.empty() && !are_distinct) {
        const Reduction old = standard_form(neighbour.a, neighbour.b, neighbour.e);
        const Balanced before(old.a, old.b, as_shifts(neighbour.poles), s.options, Balancing::firm);
        state.widths = StateWalk(before, interrupt).widths_at(neighbour.gain);
    }
    state.widths.resize(s.problem.poles.size(), 1);
    StateWalk walk(pair, interrupt);
    std::optional<Proposal> least = walk.reach(start, state.widths, GainSurface::brisk);
    const bool is_brisk = least.has_value();
    if (!is_brisk) {
        Matrix change = closed_loop(a, b, start);
        add_multiple(-1, old_loop(), change);
        least = walk.follow(start, std::move(change), state.widths);
    }

    const TimeBase time = s.candidates.time;
    const double before = std::exchange(state.fragility, 0);
    // A short step does not raise the fragility by half, so while there is room it is not computed.
    if (is_brisk && before > 0 && 1.5 * before <= fragility_to_interpolate) {
        state.fragility = 1.5 * before;
    } else if (least && are_distinct) {
        state.fragility =
            fragility_of({a, b, least->placement.gain, {}}, s.problem.poles, time, interrupt);
    }
    const bool is_sound =
        least &&
        (state.fragility <= fragility_to_interpolate ||
         state.fragility <= (before > 0 ? before
                                        : fragility_of({neighbour.a, Matrix(neighbour.b),
                                                        Matrix(neighbour.gain), neighbour.e},
                                                       neighbour.poles, time, interrupt)));
    const auto step_to = [&](Matrix gain) {
        add_multiple(-1, start, gain);
        return size_of(gain);
    };
    std::optional<Proposal> alike =
        (is_sound && is_brisk) || has_tried_vectors ? std::nullopt : by_vectors();
    // Where Newton's method needs help, the eigenvectors are the quicker way if they are no longer.
    if (alike &&
        !(is_sound && step_to(alike->placement.gain) > 1.5 * step_to(least->placement.gain)))
        std::swap(alike, least);
    if (!is_enough(std::move(least)) && !is_enough(std::move(alike)))
        state = {state.units, {}, 0, false, false};
}

void by::assignment(Solver& s, const Reduction& /*part*/) {
    const Problem& problem = s.problem;
    if (s.decomposition().dimension() == 0)
        throw InputError("eigenvectors cannot be chosen, since feedback moves no pole of A");
    const std::vector<Complex> fixed = s.decomposition().fixed_poles();
    if (s.without_fixed(problem.poles, fixed))
        s.candidates.enter(assigned(s, problem.a, problem.b, problem.poles,
                                    s.options.eigenvectors.value(), fixed, Balancing::firm));
}

void by::partial_assignment(Solver& s, const Reduction& part) {
    const Index k = part.a.rows();
    const Index count = length(s.problem.poles);
    if (k < count)
        throw InputError(
            "eigenvectors cannot be chosen for a pole that feedback does not move; leave it out of "
            "poles");
    if (k == 0) return objective(s, part);
    const Matrix columns_of_states =
        in_units(part.left.value().view().transposed(), part.scaling.states, {});
    ProjectedVectors vectors =
        project_eigenvectors(s.problem, Matrix(columns_of_states.view().transposed()));
    // Modes that go along with the moving ones have free eigenvectors.
    std::vector<Complex> poles = s.problem.poles;
    for (Complex& pole : poles) pole = scale_binary(pole, -part.scaling.time);
    poles = joined(poles, without_nearest(as_poles(part.shifts), poles));
    ComplexMatrix columns(k, k);
    std::fill_n(columns.data(), k * k, std::numeric_limits<double>::quiet_NaN());
    std::copy_n(vectors.columns.data(), k * count, columns.data());

    Proposal proposal = assigned(s, part.a, part.b, poles, columns, {}, Balancing::none);
    proposal.placement.gain = part.lift(proposal.placement.gain, s.problem.order());
    proposal.placement.eigenvector_errors = std::move(vectors.errors);
    proposal.intended = {};
    s.candidates.enter(std::move(proposal));
}

}  // namespace polewright::detail
