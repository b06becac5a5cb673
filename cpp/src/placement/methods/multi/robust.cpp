#include "placement/methods/multi/robust.hpp"

#include "placement/methods/multi/conditioning.hpp"

namespace polewright::detail {
namespace {

/// Keeps a search near 10^10 operations once n is large.
Index most_iterations(Index n) { return std::clamp<Index>(2'000'000'000 / (n * n * n), 30, 200); }

/// Small problems have more local minima for their size, and can afford to look for them.
Index start_count(Index n, Index most) {
    return std::clamp<Index>(most * 8 * 8 / (n * n), 1, most);
}

EigenvectorSearch prepared(const SearchProblem& problem, Metric metric) {
    EigenvectorSearch search(problem.a, problem.b, std::move(metric), problem.interrupt);
    for (const Level& level : problem.levels) search.add(level);
    return search;
}

void keep_better(Minimum& best, Minimum found) {
    if (found.value < best.value) best = std::move(found);
}

/// To 32 bits, by Dekker's splitting.
double shortened(double x) {
    const double scaled = x * (0x1p21 + 1);
    return scaled - (scaled - x);
}

Matrix shortened(MatrixView m) {
    Matrix result(m);
    std::for_each_n(result.data(), m.rows() * m.cols(), [](double& x) { x = shortened(x); });
    return result;
}

/// The poles of a stiff plant each have their own idea of a large entry, and no units suit all. So
/// each round runs in the metric that the variances had at the end of the last.
RobustGain search_in_rounds(const SearchProblem& problem, const Matrix& inputs,
                            const Exposure& exposure) {
    const Index n = problem.a.rows();
    RobustGain result;
    double least = infinity;
    for (Index k = 0; k < start_count(n, 4); ++k) {
        EigenvectorSearch search = prepared(problem, {identity(n), inputs});
        Variances cost(search.subspaces(), exposure);
        Minimum found = search.descend(cost, search.scattered(k), {5, 0});
        Index iterations = found.iterations;
        for (const Index round :
             {Index{15}, Index{30}, std::clamp<Index>(10000 / (n * n), 20, 150)}) {
            Point gradient(found.point.size());
            if (cost(found.point, gradient) == infinity) break;
            search.reweigh(cost.weights(), found.point);
            found = search.descend(cost, std::move(found.point), {round, 1e-3});
            iterations += found.iterations;
        }
        found.iterations = iterations;
        if (found.value < least - 1e-3) {
            least = found.value;
            result = search.gain_at(found);
        }
    }
    return result;
}

}  // namespace

RobustGain least_condition(const SearchProblem& problem, Metric metric, double gain_weight) {
    const Index n = problem.a.rows();
    if (gain_weight == 0) metric.inputs = Matrix(0, problem.b.cols());
    const Index inputs = metric.inputs.rows();
    EigenvectorSearch search = prepared(problem, std::move(metric));
    Conditioning cost(search.subspaces(), n, inputs, gain_weight);
    const Matrix starts = uniform_matrix(search.coordinate_count(), n <= 8 ? 4 : 1, 0);
    Minimum best;
    for (Index k = 0; k < starts.cols(); ++k) {
        keep_better(best, search.descend(cost, {&starts(0, k), &starts(0, k) + starts.rows()},
                                         {most_iterations(n), 1e-3}));
    }
    return search.gain_at(best);
}

RobustGain least_gain(const SearchProblem& problem, const Matrix& inputs,
                      std::vector<double> state_weights, const std::vector<Matrix>& starts) {
    const Index n = problem.a.rows();
    EigenvectorSearch search = prepared(problem, {identity(n), inputs});
    Conditioning cost(search.subspaces(), n, inputs.rows(), 1, std::move(state_weights));
    const Descent descent{most_iterations(n), 1e-4, 1e-8, 16};
    Minimum best;
    for (Index k = 0; k < start_count(n, 8); ++k) {
        Point start = k < length(starts) ? search.point_of(starts[k]) : search.scattered(k);
        keep_better(best, search.descend(cost, std::move(start), descent));
    }
    return search.gain_at(best);
}

/// A descent magnifies the last digits, which a change of units alters. So it runs on a problem
/// without them, and its gain then says which eigenvectors to take in the true one.
RobustGain least_fragility(const SearchProblem& problem, const Matrix& inputs, Exposure exposure) {
    const Matrix a = shortened(problem.a);
    const Matrix b = shortened(problem.b);
    std::vector<Level> levels = problem.levels;
    for (Level& level : levels)
        level.pole = {shortened(level.pole.real), shortened(level.pole.imag)};
    exposure.a = shortened(exposure.a);
    exposure.b = shortened(exposure.b);
    for (double& scale : exposure.scales) scale = shortened(scale);
    RobustGain rough =
        search_in_rounds({a, b, levels, problem.interrupt}, shortened(inputs), exposure);
    if (rough.gain.rows() == 0) return rough;

    EigenvectorSearch exact = prepared(problem, {identity(a.rows()), identity(b.cols())});
    return exact.gain_at({exact.point_of(rough.gain), 0, rough.optimization.iterations,
                          rough.optimization.last_decrease});
}

}  // namespace polewright::detail
