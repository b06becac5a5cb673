// The attempts for least fragility and for least gain.
#include "core/validate.hpp"
#include "placement/attempts.hpp"
#include "placement/search/state_walk.hpp"
#include "reduction/own_units.hpp"

namespace polewright::detail {
namespace {

/// The geometric mean of the distances from `rest` that are not zero, or 1.
double mean_rate(const std::vector<Shift>& shifts, double rest) {
    double sum = 0;
    double count = 0;
    for (const Shift pole : shifts) {
        const double rate = rough_size({pole.real - rest, pole.imag});
        if (rate == 0) continue;
        sum += std::log2(rate);
        ++count;
    }
    return count == 0 ? 1 : std::exp2(sum / count);
}

void sort_by_size(std::vector<Proposal>& proposals) {
    std::stable_sort(proposals.begin(), proposals.end(), [](const Proposal& x, const Proposal& y) {
        return size_of(x.placement.gain) < size_of(y.placement.gain);
    });
}

}  // namespace

void Attempts::for_fragility(const Part& given) {
    guarded([&] {
        const double rest = scale_binary(contest_.time().rest(), -given.scaling.time);
        std::optional<OwnUnits> units;
        Part part = given;
        if (!part.is_projected() && part.b.cols() > 1) {
            units.emplace(part.a, part.b, mean_rate(part.shifts, rest));
            require_in_range(side_by_side(units->a(), units->b()), "the pair in its own units");
            part.a = units->a();
            part.b = units->b();
        }
        const std::optional<Balanced> pair = with_several_inputs(part, usual_units(part));
        if (!pair) return contest_.enter(through_one_input(given));
        const JordanPlan plan = plan_for(part, *pair);
        const auto enter = [&](Proposal proposal) {
            if (units) {
                proposal.placement.gain = units->undo_gain(proposal.placement.gain);
                units->undo_vectors(proposal.intended.vectors);
            }
            proposal.placement.objective = Objective::fragility;
            contest_.enter(lifted(part, std::move(proposal)));
        };
        if (may_search(*pair, plan)) {
            guarded([&] { enter(propose_least_fragile(*pair, plan, rest, options_.interrupt)); });
            if (options_.method == Method::robust) return;
        }
        guarded([&] { enter(propose_by_deflation(*pair, plan, options_)); });
    });
}

/// The search keeps to the surface of gains however far it goes, but ends slowly. The walk ends
/// quickly, and can follow Jordan chains, but only from nearby. Deflation gives both their starts.
void Attempts::for_least_gain(const Part& given) {
    guarded([&] {
        const Part part = in_user_units(given).value_or(given);
        std::optional<Balanced> pair = with_several_inputs(part, usual_units(part));
        if (!pair) return contest_.enter(through_one_input(part));
        pair->share_for_least_gain();
        const JordanPlan plan = plan_for(part, *pair);
        const bool is_repeated = has_repeated_pole(part.shifts);
        std::vector<Proposal> found;
        const auto add = [&](const auto& propose) { guarded([&] { found.push_back(propose()); }); };
        add([&] { return propose_by_deflation(*pair, plan, options_); });
        add([&] {
            const Balanced plain(part.a, part.b, part.shifts, options_, Units::given);
            return propose_by_deflation(plain, longest_chains(plain), options_);
        });
        if (may_search(*pair, plan)) {
            sort_by_size(found);
            std::vector<Matrix> starts;
            starts.reserve(found.size());
            for (const Proposal& start : found) starts.push_back(start.placement.gain);
            add([&] { return propose_least_gain(*pair, plan, starts, options_.interrupt); });
        }
        if (is_repeated ? !is_too_large_to_search(*pair) : part.a.rows() <= 32) {
            StateWalk walk(*pair, options_.interrupt);
            const auto reach = [&](const JordanPlan& chains) {
                guarded([&] {
                    const Matrix zero(part.b.cols(), part.a.rows());
                    if (auto reached = walk.reach(zero, walk.widths_in(chains)))
                        found.push_back(std::move(*reached));
                });
            };
            reach(plan);
            if (is_repeated) reach(longest_chains(*pair));
            // Gains with other Jordan structures lie on other surfaces.
            sort_by_size(found);
            const Index count = is_repeated ? length(found) : std::min<Index>(length(found), 1);
            for (Index k = 0; k < count; ++k)
                add([&] { return walk.shrink(found[k].placement.gain); });
        }
        for (Proposal& proposal : found) proposal = lifted(part, std::move(proposal));
        enter_smallest_first(std::move(found));
    });
    with_longer_chains(given);
}

void Attempts::shrink_leader(const Part& part) {
    guarded([&] {
        const Balanced pair(part.a, part.b, part.shifts, options_, Units::balanced);
        if (is_too_large_to_search(pair)) return;
        const Matrix gain =
            submatrix(contest_.leader().placement.gain, first_indices(part.b.cols()), part.states);
        contest_.enter(lifted(part, StateWalk(pair, options_.interrupt).shrink(gain)));
    });
}

void Attempts::enter_smallest_first(std::vector<Proposal> proposals) {
    sort_by_size(proposals);
    for (Proposal& proposal : proposals) contest_.enter(std::move(proposal));
}

void Attempts::for_small_gain(const Part& part) {
    std::vector<Proposal> proposals;
    const auto propose = [&](const Part& form, bool is_plain) {
        const std::optional<Balanced> pair = with_several_inputs(form, Units::given);
        if (!pair) return proposals.push_back(through_one_input(form));
        const JordanPlan plan = plan_for(form, *pair);
        guarded([&] {
            proposals.push_back(lifted(form, propose_by_deflation(*pair, plan, options_)));
        });
        // Deflation is greedy: a cheap first pole can make the later ones dear.
        constexpr double mostly_gain = 0.9;
        if (!is_plain || !may_search(*pair, plan)) return;
        proposals.push_back(lifted(
            form, propose_robustly(*pair, plan, Units::given, mostly_gain, options_.interrupt)));
        proposals.back().placement.objective = Objective::gain;
    };
    const std::optional<Part> plain = in_user_units(part);
    guarded([&] { propose(part, !plain); });
    if (plain) guarded([&] { propose(*plain, true); });
    enter_smallest_first(std::move(proposals));
    if (contest_.wants_accuracy()) for_conditioning(part);
    with_longer_chains(plain ? *plain : part);
}

}  // namespace polewright::detail
