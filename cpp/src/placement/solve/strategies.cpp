// What is tried, and when.
#include "placement/solve/strategies.hpp"

namespace polewright::detail {
namespace {
namespace when {

bool always(Solver& /*solver*/) { return true; }

/// The decomposition is about changes that are small in norm, and the entries of a stiff or graded
/// plant can be known better than that. So unless the user has said how well they are known, a gain
/// that demonstrably works is not withheld.
bool may_overrule(Solver& s) { return !s.options.tol && !s.decomposition().is_structural(); }
bool is_open(Solver& s) { return !s.candidates.was_refused() || may_overrule(s); }

bool inaccurate(Solver& s) { return s.candidates.lacks_accuracy(); }
bool unsettled(Solver& s) { return is_open(s) && !s.candidates.is_settled(); }
bool in_doubt(Solver& s) {
    return !s.candidates.has_gain() || s.candidates.leader().proposal.doubtful || unsettled(s);
}
bool worth_overruling(Solver& s) { return unsettled(s) && may_overrule(s); }

bool may_deflate(Solver& s) { return s.options.method != Method::robust && unsettled(s); }
/// A gain for a named objective, or a small one on some modes, gives way only for accuracy.
bool is_chosen(Solver& s) {
    return s.options.objective > Objective::conditioning || s.modes ||
           s.candidates.is_robust_loop();
}
bool choice_inaccurate(Solver& s) { return is_chosen(s) && inaccurate(s); }
bool search_unsettled(Solver& s) { return is_chosen(s) ? inaccurate(s) : unsettled(s); }
bool search_may_give_way(Solver& s) { return search_unsettled(s) && may_deflate(s); }

/// A pole that A already has needs no gain, and placing it again can need an enormous one.
bool modes_may_stay(Solver& s) {
    return s.kind == kind::partial ||
           (takes_any_inputs(s.options.method) && !s.options.sensitivity && unsettled(s));
}

bool has_choice(Solver& s) {
    return s.candidates.has_gain() && !s.candidates.leader().proposal.unique;
}
bool correctable(Solver& s) {
    return has_choice(s) && s.options.method != Method::robust && inaccurate(s);
}
bool least_fragile(Solver& s) {
    return has_choice(s) &&
           s.candidates.leader().proposal.placement.objective == Objective::fragility;
}
/// A split in balanced units leaves a gain on the fixed modes that need not be the least.
bool shrinkable(Solver& s) {
    return s.options.objective == Objective::gain && s.candidates.has_gain() &&
           s.controllable != nullptr && s.controllable->is_projected() &&
           !s.controllable->shifts.empty();
}

bool lost_digits(Solver& s) {
    return !s.problem.needs_search() && s.problem.b.cols() > 0 &&
           !s.candidates.is_exact_to(rounding_error);
}
bool pencil_correctable(Solver& s) {
    return s.candidates.has_gain() && s.candidates.leader().proposal.origin != Origin::given &&
           lost_digits(s);
}
/// Deflation knows no option. An ill-conditioned E can also hide a link that the pencil has.
bool pencil_deflatable(Solver& s) {
    const PlaceOptions& o = s.options;
    const bool is_plain = !o.near_gain && !o.eigenvectors && !o.sensitivity && !o.tol &&
                          o.method == Method::automatic && o.precision != Precision::extended &&
                          length(s.problem.poles) == s.problem.order();
    return is_plain && lost_digits(s) &&
           (s.problem.b.cols() == 1 || (o.objective == Objective::automatic && inaccurate(s)));
}

bool has_neighbour(Solver& s) {
    return s.problem.neighbour != nullptr && !s.problem.warm_start->has_fixed_poles;
}
bool near_may_do(Solver& s) {
    return s.options.near_gain && s.candidates.has_gain() &&
           (s.problem.neighbour == nullptr || inaccurate(s));
}

bool is_linear(Solver& s) { return s.candidates.leader().proposal.origin == Origin::method; }
bool all_poles_open(Solver& s) {
    return length(s.candidates.poles) == s.problem.order() && !is_linear(s) && inaccurate(s);
}
/// Through the states, `near` is kept to in another norm.
bool left_to_search(Solver& s) {
    return is_linear(s) ? s.options.near_gain.has_value() : inaccurate(s);
}
bool not_inside(Solver& s) { return s.search->walk && s.candidates.grade() != Grade::met; }

bool seeks_decay(Solver& s) { return s.problem.plants->deepest.has_value(); }
bool seeks_region(Solver& s) { return !seeks_decay(s); }
bool set_is_open(Solver& s) {
    return seeks_region(s) && s.set_search->goes_on(s.candidates.grade());
}
bool set_is_unsolved(Solver& s) { return s.candidates.grade() == Grade::unsolved; }

}  // namespace when
}  // namespace

const std::vector<Strategy>& strategies() {
    using namespace kind;
    // clang-format off
    static const std::vector<Strategy> table{
        // With an E. The whole table runs again on the ordinary pair, which can lose digits.
        {"standard form",          pencil,           when::always,              on::standard_pair,          by::whole_table},
        {"pencil correction",      pencil,           when::pencil_correctable,  on::problem,                by::pencil_correction},
        {"pencil deflation",       pencil,           when::pencil_deflatable,   on::problem,                by::pencil_deflation},
        {"deflating subspace",     partial_pencil,   when::always,              on::deflating_subspace,     by::whole_table},

        // Every pole, by state feedback.
        {"whole pair",             full,             when::always,              on::problem,                by::direct_method},
        {"controllable part",      full,             when::in_doubt,            on::controllable_states,    by::objective},
        {"reached states",         full,             when::worth_overruling,    on::reached_states,         by::objective},

        // Some modes: those that are to move or, of a full request, those that it changes.
        {"moving modes",           partial,          when::always,              on::moving_modes,           by::objective_or_small_gain},
        {"moving and fixed modes", partial,          when::worth_overruling,    on::moving_and_fixed_modes, by::objective_or_small_gain},

        // Other methods for several inputs.
        {"conditioning",           full | partial,   when::choice_inaccurate,   on::best_part,              by::conditioning},
        {"balanced conditioning",  full | partial,   when::inaccurate,          on::best_part,              by::balanced_conditioning},
        {"unbalanced search",      full | partial,   when::search_unsettled,    on::best_part,              by::unbalanced_conditioning},
        {"deflation",              full | partial,   when::search_may_give_way, on::best_part,              by::deflation},
        {"longer chains",          full | partial,   when::may_deflate,         on::best_part,              by::longer_chains},

        {"changed modes",          full,             when::modes_may_stay,      on::moving_modes,           by::objective_or_small_gain},
        {"modes in other units",   full | partial,   when::unsettled,           on::modes_in_other_units,   by::objective_or_small_gain},

        // Improvements on the best gain.
        {"correction",             full,             when::correctable,         on::loop_of_leader,         by::correction},
        {"without tiny entries",   full,             when::least_fragile,       on::all_that_moves,         by::cautious_fragility},
        {"shrinking",              full,             when::shrinkable,          on::problem,                by::shrinking},

        // A gain or eigenvectors to come near to.
        {"neighbour",              near,             when::has_neighbour,       on::problem,                by::following},
        {"least change",           near,             when::inaccurate,          on::loop_of_near,           by::least_change},
        {"given gain",             near | full,      when::near_may_do,         on::problem,                by::given_gain},
        {"eigenvectors",           vectors,          when::always,              on::problem,                by::assignment},
        {"partial eigenvectors",   partial_vectors,  when::always,              on::moving_modes,           by::partial_assignment},

        // Outputs, patterns and regions.
        {"fewer signals",          wide,             when::always,              on::fewer_signals,          by::whole_table},
        {"starting gain",          outputs | region, when::always,              on::problem,                by::starting_gain},
        {"state feedback",         outputs,          when::all_poles_open,      on::states_of_outputs,      by::whole_table},
        {"subsystems",             outputs,          when::all_poles_open,      on::problem,                by::subsystems},
        {"output search",          outputs,          when::left_to_search,      on::problem,                by::output_search},
        {"mirrored poles",         region,           when::not_inside,          on::mirrored_poles,         by::placing_and_descent},
        {"poles on a circle",      region,           when::not_inside,          on::poles_on_a_circle,      by::placing_and_descent},
        {"region search",          region,           when::not_inside,          on::problem,                by::region_search},

        // One gain for many plants.
        {"starting gain",          plants,           when::seeks_region,        on::problem,                by::gain_for_set},
        {"descent on the worst",   plants,           when::set_is_open,         on::problem,                by::descent_for_set},
        {"one plant first",        plants,           when::set_is_open,         on::problem,                by::one_plant_first},
        {"other starts",           plants,           when::set_is_open,         on::problem,                by::starts_for_set},
        {"fastest decay",          plants,           when::seeks_decay,         on::problem,                by::fastest_decay},
        {"closest gain",           plants,           when::set_is_unsolved,     on::problem,                by::closest_for_set},
    };
    // clang-format on
    return table;
}

}  // namespace polewright::detail
