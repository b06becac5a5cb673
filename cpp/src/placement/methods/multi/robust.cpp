// The search for good conditioning or a small gain: its starting points and its effort.
#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/methods/multi/multi_input.hpp"

namespace polewright::detail {
namespace {

/// Keeps a search near 10^10 operations once n is large.
Index most_iterations(Index n) { return std::clamp<Index>(2'000'000'000 / (n * n * n), 30, 200); }

}  // namespace

Proposal propose_robustly(const Balanced& pair, const JordanPlan& plan, Balancing units,
                          double gain_weight, const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    Metric metric =
        units == Balancing::none ? pair.user_metric() : Metric{identity(n), pair.combinations};
    if (gain_weight == 0) metric.inputs = Matrix(0, pair.rank());
    const Index inputs = metric.inputs.rows();
    EigenvectorSearch search(pair, plan.levels, std::move(metric), interrupt);
    Conditioning cost(search.subspaces(), n, inputs, gain_weight);
    const Matrix random = uniform_matrix(n * pair.rank(), n <= 8 ? 4 : 1, 0);
    std::vector<Point> starts(random.cols());
    for (Index k = 0; k < length(starts); ++k)
        starts[k].assign(&random(0, k), &random(0, k) + random.rows());
    const Minimum best = search.descend(cost, std::move(starts), {most_iterations(n), 1e-3});
    return search.propose(search.gain_at(best), Objective::conditioning);
}

Proposal propose_least_gain(const Balanced& pair, const JordanPlan& plan,
                            const std::vector<Matrix>& starts, const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    const std::vector<int>& states = pair.scaling.states;
    const int least = *std::min_element(states.begin(), states.end());
    std::vector<double> weights(n);
    for (Index j = 0; j < n; ++j) weights[j] = scale_binary(1.0, std::max(least - states[j], -100));
    EigenvectorSearch search(pair, plan.levels,
                             {identity(n), pair.in_user_inputs(pair.combinations)}, interrupt);
    Conditioning cost(search.subspaces(), n, pair.b.cols(), 1, std::move(weights));
    std::vector<Point> points(start_count(n, 8));
    for (Index k = 0; k < length(points); ++k) {
        points[k] =
            k < length(starts)
                ? search.point_of(pair.in_user_inputs(pair.scaling.apply_to_gain(starts[k])))
                : search.scattered(k);
    }
    const Descent descent{most_iterations(n), 1e-4, 1e-8, 16};
    const Minimum best = search.descend(cost, std::move(points), descent);
    return search.propose(search.gain_at(best), Objective::gain);
}

Proposal propose_like_loop(const Balanced& pair, Matrix closed, const Interrupt& interrupt) {
    EigenvectorSearch search(pair, longest_chains(pair).levels,
                             {identity(pair.a.rows()), Matrix(0, pair.rank())}, interrupt);
    return search.propose(search.gain_at({search.like_loop(std::move(closed)), 0}),
                          Objective::eigenvectors);
}

}  // namespace polewright::detail
