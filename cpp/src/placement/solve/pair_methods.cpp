// The methods for an ordinary pair, as the strategies call them.
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/methods/search/state_walk.hpp"
#include "placement/methods/single/single_input.hpp"
#include "placement/solve/small.hpp"
#include "placement/solve/strategies.hpp"

namespace polewright::detail {
namespace {

[[noreturn]] void refuse_robust() {
    throw InputError(
        "method 'robust' needs independent eigenvectors, but these poles are repeated more "
        "often than the inputs can give them; use method 'auto' or 'deflation'");
}

/// Empty unless there are several independent inputs.
std::optional<Balanced> with_several_inputs(MatrixView a, MatrixView b,
                                            const std::vector<Shift>& shifts,
                                            const PlaceOptions& options, Balancing units) {
    if (b.cols() <= 1 || a.rows() == 0) return {};
    Balanced pair(a, b, shifts, options, units);
    if (pair.rank() <= 1) return {};
    const auto refuse = [&](const char* what) {
        throw InputError(what + (" one input or output, but there are " +
                                 counted(pair.rank(), "independent one")));
    };
    if (!takes_any_inputs(options.method))
        refuse("methods 'implicit', 'explicit', 'datta' and 'bru' are for");
    if (options.precision == Precision::extended) refuse("precision 'extended' is for");
    if (options.sensitivity) refuse("sensitivity is defined for");
    return pair;
}

bool fits_a_search(const Balanced& pair) {
    return pair.a.rows() * pair.a.rows() * pair.rank() <= most_search_entries;
}

bool may_search(const Balanced& pair, const JordanPlan& plan, Method method) {
    return method == Method::robust ||
           (method == Method::automatic && plan.diagonalizable && fits_a_search(pair));
}

/// Whoever names a method or a weight asks for conditioning.
bool wants_robust_loop(const PlaceOptions& options) {
    return options.objective == Objective::margin ||
           (options.objective == Objective::automatic && options.method == Method::automatic &&
            options.gain_weight == 0);
}

/// The pole of a state that does not move, in the part's unit of time.
double rest_of(const Solver& s, const Reduction& part) {
    return scale_binary(s.candidates.time.rest(), -part.scaling.time);
}

Proposal lifted(const Solver& s, const Reduction& part, Proposal proposal) {
    proposal.placement.gain = part.lift(proposal.placement.gain, s.problem.order());
    if (part.is_projected() || part.a.rows() < s.problem.order()) proposal.intended = {};
    // A method cannot see the errors of the projection.
    proposal.doubtful = proposal.doubtful || part.is_projected();
    return proposal;
}

/// A part as the methods for several inputs take it. It is false if the part has one input.
class Planned {
public:
    Planned(const Solver& s, const Reduction& part)
        : Planned(s, part, part.is_projected() ? Balancing::none : Balancing::firm) {}
    Planned(const Solver& s, const Reduction& part, Balancing units)
        : options_(s.options),
          pair_(with_several_inputs(part.a, part.b, part.shifts, s.options, units)) {
        if (!pair_) return;
        plan_ = longest_chains(*pair_);
        if (plan_.diagonalizable) return;
        const double tol = options_.tol.value_or(default_tolerance(s.problem.order()));
        plan_ = shortest_chains(*pair_, part.indices.empty()
                                            ? indices_at(*pair_, tol, options_.interrupt)
                                            : part.indices);
        if (options_.method == Method::robust && !plan_.diagonalizable) refuse_robust();
    }

    explicit operator bool() const { return pair_.has_value(); }
    Balanced& pair() { return pair_.value(); }
    const JordanPlan& plan() const { return plan_; }
    bool may_search() const { return pair_ && detail::may_search(*pair_, plan_, options_.method); }
    Proposal deflate(const JordanPlan& plan) {
        return propose_by_deflation(pair(), plan, options_);
    }
    Proposal search(Balancing metric, double gain_weight) {
        return propose_robustly(pair(), plan_, metric, gain_weight, options_.interrupt);
    }

private:
    const PlaceOptions& options_;
    std::optional<Balanced> pair_;
    JordanPlan plan_;
};

void enter(Solver& s, const Reduction& part, Proposal proposal) {
    s.candidates.enter(lifted(s, part, std::move(proposal)), &part);
}

Proposal unique_gain(const Solver& s, const Reduction& part) {
    if (s.options.method == Method::robust && has_repeated_pole(part.shifts)) refuse_robust();
    std::optional<Proposal> proposal =
        propose_for_parallel_inputs(part.a, part.b, part.shifts, s.options);
    if (!proposal)
        throw ResultOverflowError(
            "the gain is too large for double precision; request poles nearer those of A");
    return std::move(*proposal);
}

/// The same part, where the norm of a gain is the user's.
const Reduction& for_user(Solver& s, const Reduction* part) {
    std::optional<Reduction> plain = part->b.cols() > 1 ? in_user_units(*part) : std::nullopt;
    return plain ? s.parts.emplace_front(std::move(*plain)) : *part;
}

void sort_by_size(std::vector<Proposal>& proposals) {
    std::stable_sort(proposals.begin(), proposals.end(), [](const Proposal& x, const Proposal& y) {
        return size_of(x.placement.gain) < size_of(y.placement.gain);
    });
}

/// The search keeps to the surface of gains however far it goes, but ends slowly. The walk ends
/// quickly, and can follow Jordan chains, but only from nearby. Deflation gives both their starts.
void least_gain(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (!planned) return enter(s, part, unique_gain(s, part));
    Balanced& pair = planned.pair();
    pair.share_for_least_gain();
    std::vector<Proposal> found;
    const auto add = [&](const auto& propose) {
        s.attempt([&] {
            if (std::optional<Proposal> proposal = propose()) found.push_back(std::move(*proposal));
        });
    };
    add([&] { return planned.deflate(planned.plan()); });
    add([&] {
        const Balanced plain(part.a, part.b, part.shifts, s.options, Balancing::none);
        return propose_by_deflation(plain, longest_chains(plain), s.options);
    });
    sort_by_size(found);
    std::vector<Matrix> starts;
    starts.reserve(found.size());
    for (const Proposal& start : found) starts.push_back(start.placement.gain);
    if (planned.may_search())
        add([&] { return propose_least_gain(pair, planned.plan(), starts, s.options.interrupt); });

    const bool is_repeated = has_repeated_pole(part.shifts);
    if (is_repeated ? fits_a_search(pair) : part.a.rows() <= 32) {
        StateWalk walk(pair, s.options.interrupt);
        const Matrix zero(part.b.cols(), part.a.rows());
        const Index before = length(found);
        add([&] { return walk.reach(zero, walk.widths_in(planned.plan())); });
        const bool needs_path = !is_repeated && length(found) == before;
        if (is_repeated)
            add([&] { return walk.reach(zero, walk.widths_in(longest_chains(pair))); });
        // Gains with other Jordan structures lie on other surfaces.
        sort_by_size(found);
        const Index count = is_repeated ? length(found) : std::min<Index>(length(found), 1);
        for (Index k = 0; k < count; ++k) add([&] { return walk.shrink(found[k].placement.gain); });
        add([&]() -> std::optional<Proposal> {
            const std::optional<Proposal> reached =
                needs_path ? walk.reach_from_zero() : std::nullopt;
            return reached ? std::optional(walk.shrink(reached->placement.gain)) : std::nullopt;
        });
    }
    sort_by_size(found);
    for (Proposal& proposal : found) enter(s, part, std::move(proposal));
}

/// In the units that the pair (`a`, `b`) has of itself, so that the user's play no role.
void least_fragile(Solver& s, const Reduction& part, MatrixView a, MatrixView b, Origin origin) {
    const double rest = rest_of(s, part);
    std::optional<OwnUnits> units;
    Reduction scaled = part;
    if (!part.is_projected() && part.b.cols() > 1) {
        units.emplace(a, b, mean_rate(part.shifts, rest));
        scaled.a = units->of_a(part.a);
        scaled.b = units->of_b(part.b);
        require_in_range(side_by_side(scaled.a, scaled.b), "the pair in its own units");
    }
    Planned planned(s, scaled);
    if (!planned) return enter(s, part, unique_gain(s, part));
    // The user's units must not say whether doing without the tiny entries saves much.
    double worthwhile = infinity;
    if (units && origin == Origin::cautious) {
        const Matrix& best = s.candidates.leader().proposal.placement.gain;
        worthwhile =
            size_of(units->of_gain(submatrix(best, first_indices(b.cols()), part.states.value()))) /
            cautious_saving;
    }
    const auto add = [&](Proposal proposal) {
        if (size_of(proposal.placement.gain) > worthwhile) return;
        if (units) {
            proposal.placement.gain = units->undo_gain(proposal.placement.gain);
            units->undo_vectors(proposal.intended.vectors);
        }
        proposal.placement.objective = Objective::fragility;
        proposal.origin = origin;
        enter(s, part, std::move(proposal));
    };
    if (planned.may_search())
        s.attempt([&] {
            add(propose_least_fragile(planned.pair(), planned.plan(), rest, s.options.interrupt));
        });
    if (s.options.method != Method::robust) add(planned.deflate(planned.plan()));
}

}  // namespace

void by::direct_method(Solver& s, const Reduction& /*part*/) {
    const auto& [a, b] = std::pair(s.problem.a, s.problem.b);
    const PlaceOptions& options = s.options;
    if (length(s.problem.poles) != a.rows()) return;
    const std::vector<Shift> shifts = pair_conjugates(s.problem.poles);
    const auto add = [&](std::optional<Proposal> proposal) {
        if (proposal) s.candidates.enter(std::move(*proposal));
    };
    if (s.from_lanes) return add(std::move(s.from_lanes));
    // Only repeated poles need ranks.
    const bool is_repeated = has_repeated_pole(shifts);
    if (is_repeated && options.method == Method::robust) return;
    if (b.cols() == 1)
        return add(propose_for_one_input(a, b, shifts, options,
                                         options.check && !options.eigenvector_condition));
    if (b.cols() > 1 && a.rows() > 0 &&
        (is_repeated || options.objective > Objective::conditioning))
        return;
    const std::optional<Balanced> pair = with_several_inputs(
        a, b, shifts, options, wants_robust_loop(options) ? Balancing::sparing : Balancing::firm);
    if (!pair) return add(propose_for_parallel_inputs(a, b, shifts, options));
    const JordanPlan plan = longest_chains(*pair);
    if (!may_search(*pair, plan, options.method))
        return add(propose_by_deflation(*pair, plan, options));
    if (a.rows() > largest_hopeful_order || options.tol) return;
    add(wants_robust_loop(options) ? propose_robust_loop(*pair, plan, s.candidates.time.rest(),
                                                         options.objective, options.interrupt)
                                   : propose_robustly(*pair, plan, Balancing::none,
                                                      options.gain_weight, options.interrupt));
}

void by::objective(Solver& s, const Reduction& part) {
    if (s.options.objective == Objective::gain) return least_gain(s, for_user(s, &part));
    if (s.options.objective == Objective::fragility)
        return least_fragile(s, part, part.a, part.b, Origin::method);
    if (!wants_robust_loop(s.options)) return conditioning(s, part);
    Planned planned(s, part, part.is_projected() ? Balancing::none : Balancing::sparing);
    if (!planned) return enter(s, part, unique_gain(s, part));
    enter(s, part,
          planned.may_search()
              ? propose_robust_loop(planned.pair(), planned.plan(), rest_of(s, part),
                                    s.options.objective, s.options.interrupt)
              : planned.deflate(planned.plan()));
}

void by::objective_or_small_gain(Solver& s, const Reduction& part) {
    const PlaceOptions& options = s.options;
    if (options.objective > Objective::conditioning) return objective(s, part);
    const Reduction& plain = for_user(s, &part);
    if (options.objective == Objective::conditioning || options.method == Method::robust ||
        options.gain_weight > 0)
        return conditioning(s, plain);
    std::vector<Proposal> found;
    const auto propose = [&](const Reduction& form) {
        Planned planned(s, form);
        s.attempt([&] {
            found.push_back(
                lifted(s, form, planned ? planned.deflate(planned.plan()) : unique_gain(s, form)));
        });
        // Deflation is greedy: a cheap first pole can make the later ones dear.
        constexpr double mostly_gain = 0.9;
        if (&form != &plain || !planned.may_search()) return;
        s.attempt([&] {
            found.push_back(lifted(s, form, planned.search(Balancing::none, mostly_gain)));
        });
    };
    propose(part);
    if (&plain != &part) propose(plain);
    sort_by_size(found);
    for (Proposal& proposal : found) {
        if (!proposal.unique) proposal.placement.objective = Objective::gain;
        s.candidates.enter(std::move(proposal), &part);
    }
}

void by::conditioning(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (!planned) return enter(s, part, unique_gain(s, part));
    enter(s, part,
          planned.may_search() ? planned.search(Balancing::none, s.options.gain_weight)
                               : planned.deflate(planned.plan()));
}

void by::balanced_conditioning(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (planned.may_search() && planned.pair().scaling.changes_states())
        enter(s, part, planned.search(Balancing::firm, s.options.gain_weight));
}

/// Balancing takes a tiny entry for bad units, and the user's metric is then lost in rounding.
void by::unbalanced_conditioning(Solver& s, const Reduction& part) {
    Planned usual(s, part);
    if (!usual.may_search() || !usual.pair().scaling.changes_states()) return;
    Planned planned(s, part, Balancing::none);
    if (planned.may_search())
        enter(s, part, planned.search(Balancing::none, s.options.gain_weight));
}

void by::deflation(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (planned.may_search()) enter(s, part, planned.deflate(planned.plan()));
}

/// Balancing makes every link look strong, and short Jordan chains then use them all. In the units
/// given, a weak link may be far dearer than a longer chain.
void by::longer_chains(Solver& s, const Reduction& given) {
    const Reduction& part = s.modes ? for_user(s, &given) : given;
    const bool is_repeated = has_repeated_pole(part.shifts);
    for (const Balancing units : {Balancing::none, Balancing::firm}) {
        const std::optional<Balanced> pair =
            with_several_inputs(part.a, part.b, part.shifts, s.options, units);
        const auto deflate = [&](const JordanPlan& plan) {
            if (!s.candidates.is_settled())
                s.attempt([&] { enter(s, part, propose_by_deflation(*pair, plan, s.options)); });
        };
        if (pair && is_repeated)
            deflate(shortest_chains(*pair, indices_at(*pair, costly_link, s.options.interrupt)));
        if (pair && (is_repeated || (units == Balancing::none) != part.is_projected()))
            deflate(longest_chains(*pair));
    }
}

void by::correction(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (!planned) return;
    const Candidate& leader = s.candidates.leader();
    Proposal proposal = lifted(s, part, planned.deflate(planned.plan()));
    add_multiple(1, leader.proposal.placement.gain, proposal.placement.gain);
    require_in_range(proposal.placement.gain, "the gain");
    proposal.doubtful = proposal.is_for_rounded_loop = true;
    s.candidates.enter(std::move(proposal), leader.part);
}

/// In units that are fitted to the other entries, a tiny one stays tiny, and the search leaves it
/// alone. Balancing has raised those on which control depends.
void by::cautious_fragility(Solver& s, const Reduction& part) {
    Planned planned(s, part);
    if (!planned || part.is_projected()) return;
    const Matrix sizes = side_by_side(planned.pair().a, planned.pair().b);
    Matrix both = side_by_side(part.a, part.b);
    const Index n = both.rows();
    double slowest = 1;
    const double rest = planned.pair().shift_of({s.candidates.time.rest(), 0}).real;
    for (const Shift pole : planned.pair().shifts)
        slowest = std::min(slowest, rough_size({pole.real - rest, pole.imag}));
    bool has_tiny = false;
    for (Index k = 0; k < n * both.cols(); ++k) {
        if (k % n == k / n || both.data()[k] == 0 ||
            std::abs(sizes.data()[k]) >= tiny_entry * slowest)
            continue;
        both.data()[k] = 0;
        has_tiny = true;
    }
    if (has_tiny)
        least_fragile(s, part, Block(both).part(0, 0, n, n),
                      Block(both).part(0, n, n, part.b.cols()), Origin::cautious);
}

void by::shrinking(Solver& s, const Reduction& /*part*/) {
    std::vector<Shift> shifts = s.controllable->shifts;
    scale_shifts(shifts, s.controllable->scaling.time);
    const std::vector<Index>& states = s.decomposition().reached;
    const Reduction part = part_on_states(s.problem.a, s.problem.b, states, std::move(shifts));
    const Balanced pair(part.a, part.b, part.shifts, s.options, Balancing::firm);
    const Matrix gain = submatrix(s.candidates.leader().proposal.placement.gain,
                                  first_indices(part.b.cols()), states);
    if (fits_a_search(pair))
        s.candidates.enter(lifted(s, part, StateWalk(pair, s.options.interrupt).shrink(gain)));
}

}  // namespace polewright::detail
