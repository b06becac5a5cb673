// The reductions that the strategies work on.
#include "core/entries.hpp"
#include "core/matching.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/problem/regions.hpp"
#include "placement/reduce/subspace.hpp"
#include "placement/solve/strategies.hpp"

namespace polewright::detail {
namespace {

const Reduction* stored(Solver& s, Reduction reduction) {
    return &s.parts.emplace_back(std::move(reduction));
}

/// The states that some path reaches, and the request without the poles nearest to the others'.
Reduction reached_part(Solver& s, MatrixView a) {
    const Decomposition& split = s.decomposition();
    return part_on_states(a, s.problem.b, split.reached,
                          as_shifts(without_nearest(s.candidates.poles, split.cut_off_poles())));
}

/// The pair on the modes that are to move. One that cannot be told from them goes with them, and is
/// put back where it was. Fixed ones are left out, or else there must be some.
const Reduction* on_modes(Solver& s, bool with_fixed) {
    if (!s.modes) return nullptr;
    const Modes& modes = *s.modes;
    const ModeSet span = modes.with_inseparable(s.moving.moving);
    std::optional poles = joined(s.moving.poles, staying_poles(modes, s.moving.moving, span));
    std::vector<Complex> fixed;
    for (Index i = 0; i < length(span); ++i) {
        if (span[i] != 0 && modes.list()[i].fixed) fixed.push_back(modes.list()[i].pole);
    }
    if (!with_fixed) poles = s.without_fixed(*poles, fixed);
    if (!poles || (with_fixed && fixed.empty())) return nullptr;
    if (with_fixed && s.candidates.grade() >= Grade::missed) s.has_split_failed = true;
    return stored(s, projected_part(modes.project(span, length(*poles), s.decomposition()),
                                    modes.scaling(), as_shifts(*poles)));
}

template <class Choose>
const Reduction* placed_inside(Solver& s, const Choose& choose) {
    const Search& search = *s.search;
    if (!search.model.reader || !search.walk || real_interval(s.problem.regions).is_empty())
        return nullptr;
    Reduction states = search.model.with_states(
        s.problem, choose(s.problem.regions, search.movable, search.walk->rate()));
    // The descent that follows is towards a small gain, and has no use for margins.
    PlaceOptions& options = states.problem.value().options;
    if (!options.near_gain) options.objective = Objective::gain;
    return stored(s, std::move(states));
}

}  // namespace

const OwnUnits* schedule_units(const Solver& s) {
    if (s.problem.neighbour == nullptr) return nullptr;
    std::shared_ptr<const OwnUnits>& units = s.problem.warm_start->units;
    if (!units) {
        const Design& first = *s.problem.neighbour;
        const Reduction pair = standard_form(first.a, first.b, first.e);
        const double rate = mean_rate(as_shifts(first.poles), s.candidates.time.rest());
        OwnUnits own(pair.a, pair.b, rate);
        own.balance_loop(pair.a, pair.b, first.gain, rate);
        own.equilibrate(first.gain);
        units = std::make_shared<const OwnUnits>(std::move(own));
    }
    return units.get();
}

const Reduction* on::problem(Solver& /*solver*/) {
    static const Reduction none;
    return &none;
}

const Reduction* on::standard_pair(Solver& s) {
    Reduction result = standard_form(s.problem.a, s.problem.b, s.problem.e());
    result.problem.emplace(s.problem).options.e.reset();
    return stored(s, std::move(result));
}

const Reduction* on::deflating_subspace(Solver& s) {
    OnSubspace found = on_deflating_subspace(s.problem);
    s.kept = std::move(found.others);
    s.invariance_error = found.error;
    if (Reduction& part = found.reduction; s.options.eigenvectors) {
        ProjectedVectors vectors =
            project_eigenvectors(s.problem, part.lift(identity(part.a.rows()), s.problem.order()));
        part.problem.value().options.eigenvectors = std::move(vectors.columns);
        part.eigenvector_errors = std::move(vectors.errors);
    }
    return stored(s, std::move(found.reduction));
}

const Reduction* on::loop_of_near(Solver& s) {
    return stored(s, loop_closed_by(s.options.near_gain.value(), s.problem, schedule_units(s)));
}

/// The closed loop can be balanced for what the gain has made of it, which A alone does not show.
const Reduction* on::loop_of_leader(Solver& s) {
    return stored(s, reached_part(s, closed_loop(s.problem.a, s.problem.b,
                                                 s.candidates.leader().proposal.placement.gain)));
}

const Reduction* on::controllable_states(Solver& s) {
    const Decomposition& split = s.decomposition();
    if (split.dimension() < s.problem.order())
        s.candidates.withdraw_leader("the pair is not controllable");
    const std::vector<Complex> given = as_poles(pair_conjugates(s.problem.poles));
    const auto free = s.left_out.empty() ? s.without_fixed(given, split.fixed_poles()) : given;
    if (!free) return nullptr;
    if (s.options.basis && split.dimension() < s.problem.order())
        throw InputError("basis is defined for a controllable pair only");
    s.controllable =
        stored(s, controllable_part(s.problem.a, s.problem.b, split, as_shifts(*free)));
    return s.candidates.has_gain() ? nullptr : s.controllable;
}

const Reduction* on::reached_states(Solver& s) {
    s.has_split_failed = s.candidates.grade() >= Grade::missed;
    return stored(s, reached_part(s, s.problem.a));
}

const Reduction* on::best_part(Solver& s) {
    if (s.problem.b.cols() <= 1 || s.parts.empty()) return nullptr;
    const Reduction* const own = s.candidates.has_gain() ? s.candidates.leader().part : nullptr;
    return own != nullptr ? own : &s.parts.back();
}

const Reduction* on::all_that_moves(Solver& s) {
    if (!s.has_decomposition())
        return stored(s, part_on_states(s.problem.a, s.problem.b, first_indices(s.problem.order()),
                                        pair_conjugates(s.problem.poles)));
    const Reduction* const own = s.candidates.leader().part;
    return s.controllable == nullptr || (own != nullptr && !own->is_projected())
               ? stored(s, reached_part(s, s.problem.a))
               : s.controllable;
}

const Reduction* on::moving_modes(Solver& s) {
    if (!s.modes) {
        s.modes = s.modes_for(s.candidates.poles);
        s.moving = select_changed_modes(*s.modes, s.candidates.poles, s.tolerance());
        if (s.moving.poles.size() == s.candidates.poles.size()) s.modes.reset();
    }
    return on_modes(s, false);
}

const Reduction* on::moving_and_fixed_modes(Solver& s) { return on_modes(s, true); }

const Reduction* on::modes_in_other_units(Solver& s) {
    if (!s.modes) return nullptr;
    Modes other =
        s.modes_for(s.moving.poles,
                    s.modes->balancing() == Balancing::none ? Balancing::firm : Balancing::none);
    s.moving.moving = s.modes->translate(s.moving.moving, other);
    s.modes = std::move(other);
    return on_modes(s, s.candidates.was_refused());
}

const Reduction* on::fewer_signals(Solver& s) { return stored(s, with_fewer_signals(s.problem)); }

const Reduction* on::states_of_outputs(Solver& s) {
    const OutputModel& model = s.search->model;
    return model.reader ? stored(s, model.with_states(s.problem, s.search->movable)) : nullptr;
}

const Reduction* on::mirrored_poles(Solver& s) { return placed_inside(s, mirrored_into); }

const Reduction* on::poles_on_a_circle(Solver& s) { return placed_inside(s, spread_within); }

}  // namespace polewright::detail
