// The searches that minimize `Robustness`: their weights, their starting points and their effort.
#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/methods/multi/robustness.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {
namespace {

/// Chosen on physical plants with the poles of their quadratic regulators. With less weight on
/// fragility the margins gain little, and with less on the gain it can be ten times the
/// regulator's.
constexpr Blend default_blend{0.4, 1, 0, 0.2};
/// A hundredth of the margin is worth two fifths of the fragility.
constexpr Blend margin_blend{0.02, 0, 1, 0.005};

/// A - `rest` I, whose entries are the uncertain ones, and the poles as it sees them.
std::pair<Matrix, Rates> from_rest(const Balanced& pair, const JordanPlan& plan, double rest,
                                   const Interrupt& interrupt) {
    const double origin = pair.shift_of({rest, 0}).real;
    Matrix uncertain = pair.a;
    add_to_diagonal(uncertain, -origin);
    Rates rates{
        std::vector<Complex>(plan.levels.size()), {}, scale_binary(rest, -pair.scaling.time)};
    for (Index k = 0; k < length(rates.poles); ++k)
        rates.poles[k] = {plan.levels[k].pole.real - origin, plan.levels[k].pole.imag};
    rates.scales = distances_from(0, uncertain, rates.poles, interrupt);
    return {std::move(uncertain), std::move(rates)};
}

/// To 32 bits, by Dekker's splitting.
void round_off(double& x) {
    const double scaled = x * (0x1p21 + 1);
    x = scaled - (scaled - x);
}

/// The poles of a stiff plant each have their own idea of a large entry, and no units suit all. So
/// each round runs in the metric that the cost had at the end of the last. They end once a round
/// gains less than `enough`.
Minimum descend_in_rounds(EigenvectorSearch& search, Robustness& cost, Minimum found,
                          std::initializer_list<Index> rounds, double tol, double enough) {
    Point gradient(found.point.size());
    for (const Index round : rounds) {
        if (cost(found.point, gradient) == infinity) break;
        cost.fit_input_units();
        const double before = cost(found.point, gradient);
        if (before == infinity) break;
        search.reweigh(cost.weights(), found.point);
        const Index iterations = found.iterations;
        found = search.descend(cost, {std::move(found.point)}, {round, tol});
        found.iterations += iterations;
        if (before - found.value < enough) break;
    }
    return found;
}

Index longest_round(Index n) { return std::clamp<Index>(10000 / (n * n), 20, 150); }

}  // namespace

Proposal propose_robust_loop(const Balanced& pair, const JordanPlan& plan, double rest,
                             Objective objective, const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    const auto [uncertain, rates] = from_rest(pair, plan, rest, interrupt);
    // In this metric a random eigenvector needs little gain, beside the size of its pole.
    Metric frugal{identity(n), pair.combinations};
    for (const double scale : rates.scales)
        frugal.input_weights.push_back(100 / std::max(scale * scale, 0x1p-400));
    EigenvectorSearch search(pair, plan.levels, std::move(frugal), interrupt);

    // A few steps show which start is in the best valley. Further gains of 20% are not worth a
    // round.
    std::vector<Point> starts(start_count(n, 3));
    for (Index k = 0; k < length(starts); ++k) starts[k] = search.scattered(k);
    Robustness cost(search.subspaces(), uncertain, pair.b, rates, default_blend);
    Minimum found = descend_in_rounds(search, cost, search.descend(cost, std::move(starts), {3, 0}),
                                      {6, 10, longest_round(n)}, 0.02, 0.2);
    if (objective == Objective::margin) {
        Robustness peaks(search.subspaces(), uncertain, pair.b, rates, margin_blend);
        Point gradient(found.point.size());
        for (const Index round : {Index{10}, Index{20}, Index{30}, longest_round(n)}) {
            if (peaks(found.point, gradient) == infinity) break;
            peaks.fit_input_units();
            const Index iterations = found.iterations;
            found = search.descend(peaks, {std::move(found.point)}, {round, 1e-3});
            found.iterations += iterations;
        }
    }
    Proposal proposal = search.propose(search.gain_at(found), objective);
    // Repeated poles have other gains too, with Jordan chains.
    proposal.is_robust_loop = length(plan.levels) == length(pair.shifts);
    return proposal;
}

Proposal propose_least_fragile(const Balanced& pair, const JordanPlan& plan, double rest,
                               const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    auto [uncertain, rates] = from_rest(pair, plan, rest, interrupt);

    // A descent magnifies the last digits, which a change of units alters. So it runs on a problem
    // without them, and its gain then says which eigenvectors to take in the true one.
    Balanced rough = pair;
    std::vector<Level> levels = plan.levels;
    for (Matrix* m : {&uncertain, &rough.a, &rough.b, &rough.combined, &rough.combinations})
        std::for_each_n(m->data(), m->rows() * m->cols(), round_off);
    for (Index k = 0; k < length(levels); ++k) {
        for (double* x : {&levels[k].pole.real, &levels[k].pole.imag, &rates.scales[k]})
            round_off(*x);
    }
    RobustGain best;
    double least = infinity;
    for (Index k = 0; k < start_count(n, 4); ++k) {
        EigenvectorSearch search(rough, levels, {identity(n), rough.combinations}, interrupt);
        Robustness cost(search.subspaces(), uncertain, rough.b, rates, {1, 0, 0, 0});
        const Minimum found =
            descend_in_rounds(search, cost, search.descend(cost, {search.scattered(k)}, {5, 0}),
                              {15, 30, longest_round(n)}, 1e-3, -infinity);
        if (found.value < least - 1e-3) {
            least = found.value;
            best = search.gain_at(found);
        }
    }
    EigenvectorSearch exact(pair, plan.levels, {identity(n), identity(pair.rank())}, interrupt);
    if (best.gain.rows() > 0) {
        const auto [iterations, last_decrease] = best.optimization;
        best = exact.gain_at({exact.point_of(best.gain), 0, iterations, last_decrease});
    }
    return exact.propose(best, Objective::fragility);
}

}  // namespace polewright::detail
