// The table of strategies, and the reductions and methods that its rows are made of.
#pragma once

#include "placement/solve/solver.hpp"

namespace polewright::detail {

struct Strategy {
    const char* name;
    /// It runs on these kinds of problem, if the candidates so far leave it something to do.
    unsigned kinds;
    bool (*when)(Solver&);
    /// Null if there is no such part.
    const Reduction* (*reduce)(Solver&);
    /// Proposes gains, and decides nothing.
    void (*method)(Solver&, const Reduction&);
};

/// In the order in which they are tried.
const std::vector<Strategy>& strategies();

inline bool takes_any_inputs(Method method) {
    return method == Method::automatic || method == Method::robust || method == Method::deflation;
}

// reductions.cpp
namespace on {
const Reduction* problem(Solver& solver);
const Reduction* standard_pair(Solver& solver);
const Reduction* deflating_subspace(Solver& solver);
const Reduction* loop_of_near(Solver& solver);
const Reduction* loop_of_leader(Solver& solver);
const Reduction* controllable_states(Solver& solver);
const Reduction* reached_states(Solver& solver);
/// The leader's part or, without one, the latest. Null if it has one input.
const Reduction* best_part(Solver& solver);
/// The controllable part, unless it has been refused or has lost to the reached states.
const Reduction* all_that_moves(Solver& solver);
const Reduction* moving_modes(Solver& solver);
const Reduction* moving_and_fixed_modes(Solver& solver);
const Reduction* modes_in_other_units(Solver& solver);
const Reduction* fewer_signals(Solver& solver);
const Reduction* states_of_outputs(Solver& solver);
const Reduction* mirrored_poles(Solver& solver);
const Reduction* poles_on_a_circle(Solver& solver);
}  // namespace on

namespace by {
// pair_methods.cpp
/// A method that needs no decomposition, and shows where one is due.
void direct_method(Solver& solver, const Reduction& part);
void objective(Solver& solver, const Reduction& part);
/// The same, but the default is a small gain, since that also drives the modes that stay.
void objective_or_small_gain(Solver& solver, const Reduction& part);
void conditioning(Solver& solver, const Reduction& part);
void balanced_conditioning(Solver& solver, const Reduction& part);
void unbalanced_conditioning(Solver& solver, const Reduction& part);
void deflation(Solver& solver, const Reduction& part);
void longer_chains(Solver& solver, const Reduction& part);
void correction(Solver& solver, const Reduction& part);
void cautious_fragility(Solver& solver, const Reduction& part);
void shrinking(Solver& solver, const Reduction& part);

// guided_methods.cpp
void whole_table(Solver& solver, const Reduction& part);
void pencil_correction(Solver& solver, const Reduction& part);
void pencil_deflation(Solver& solver, const Reduction& part);
void least_change(Solver& solver, const Reduction& part);
void given_gain(Solver& solver, const Reduction& part);
void following(Solver& solver, const Reduction& part);
void assignment(Solver& solver, const Reduction& part);
void partial_assignment(Solver& solver, const Reduction& part);

// search_methods.cpp
void starting_gain(Solver& solver, const Reduction& part);
void subsystems(Solver& solver, const Reduction& part);
void output_search(Solver& solver, const Reduction& part);
void placing_and_descent(Solver& solver, const Reduction& part);
void region_search(Solver& solver, const Reduction& part);

// set_methods.cpp
void gain_for_set(Solver& solver, const Reduction& part);
void descent_for_set(Solver& solver, const Reduction& part);
void one_plant_first(Solver& solver, const Reduction& part);
void starts_for_set(Solver& solver, const Reduction& part);
void fastest_decay(Solver& solver, const Reduction& part);
void closest_for_set(Solver& solver, const Reduction& part);
}  // namespace by

// What the searches for one plant and for many share, in search_methods.cpp.
Proposal found_by_search(Matrix gain, const PlaceOptions& options, Origin origin);
/// The seed and the size of a random start. The sizes come from an ever wider range.
std::pair<std::uint64_t, double> draw_start(const Problem& problem, Index count);
/// \throws NoSolutionError if the poles of no real loop can lie in the regions.
void require_room(const std::vector<Region>& regions);

/// Those of a schedule, which are chosen when they are first asked for. Null outside a schedule.
const OwnUnits* schedule_units(const Solver& solver);

}  // namespace polewright::detail
