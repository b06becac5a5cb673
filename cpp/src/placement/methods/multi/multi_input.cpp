#include "placement/methods/multi/multi_input.hpp"

#include "controllability/decomposition.hpp"
#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/multi/assignment.hpp"
#include "placement/methods/multi/deflation.hpp"
#include "placement/methods/multi/refine.hpp"
#include "placement/methods/multi/robust.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {
namespace {

Proposal from_search(const Balanced& pair, const std::vector<Level>& levels,
                     const RobustGain& found, Objective objective, const Interrupt& interrupt) {
    if (found.gain.rows() == 0) {
        throw ConvergenceError(
            "method 'robust' found no independent eigenvectors in double precision; method "
            "'deflation' needs none");
    }
    Matrix gain = lapack::product(pair.combinations, found.gain);
    if (found.condition < 1 / epsilon)
        refine_gain(pair.a, pair.b, levels, found.vectors, gain, interrupt);

    // Conditioning is not accuracy: the best conditioned loop can need a gain that rounding ruins.
    double least = infinity;
    for (const Shift pole : pair.shifts) {
        if (pole.real != 0 || pole.imag != 0)
            least = std::min(least, std::hypot(pole.real, pole.imag));
    }
    const double growth =
        found.condition * (pair.norm + largest_entry(gain)) / (least == infinity ? 1 : least);
    const bool doubtful =
        !(growth * epsilon < 1e-8) || found.least_pivot < suspicion_threshold({}) * pair.norm;
    Proposal proposal = pair.propose(gain, Method::robust, objective, doubtful);
    proposal.placement.optimization = found.optimization;
    if (length(levels) == length(pair.shifts)) {
        proposal.intended = {found.vectors, as_poles(pair.shifts)};
        pair.scaling.undo_vectors(proposal.intended.vectors);
        for (Complex& pole : proposal.intended.poles)
            pole = scale_binary(pole, pair.scaling.time) + pair.center;
    }
    return proposal;
}

/// The eigenvectors of the loop `closed`, for the balanced pair and in the order of its poles.
Matrix vectors_like(const Balanced& pair, Matrix closed, const Interrupt& interrupt) {
    const Index n = closed.rows();
    add_to_diagonal(closed, -pair.center);
    closed = in_units(closed, pair.scaling.states, pair.scaling.states);
    scale_binary(closed, -pair.scaling.time);
    require_in_range(closed, "the closed loop");
    Matrix vectors(n, n);
    const std::vector<Complex> own = lapack::eigenvalues(closed, vectors);
    const std::vector<Complex> poles = as_poles(pair.shifts);
    std::vector<Index> columns = match_poles(poles, own, interrupt);
    // A pair needs its real part first, and two real poles that become a pair serve as its parts.
    for (Index k = 0; k < n; ++k) {
        if (poles[k].imag() > 0 && own[columns[k]].imag() < 0)
            std::swap(columns[k], columns[k + 1]);
    }
    return submatrix(vectors, first_indices(n), columns);
}

}  // namespace

std::vector<Index> indices_at(const Balanced& pair, double tol, const Interrupt& interrupt) {
    Matrix b = pair.combined;
    const PairNorms norms{pair.norm, frobenius_norm(b)};
    RankDecisions decisions(tol);
    const Staircase form = reduce_to_staircase(pair.a, std::move(b), norms, decisions, interrupt);
    std::vector<Index> indices = indices_of_staircase(form.block_sizes);
    if (indices.empty()) indices.push_back(0);
    indices.front() += pair.a.rows() - form.dimension;
    return indices;
}

JordanPlan shortest_chains(const Balanced& pair, std::vector<Index> indices) {
    // The decomposition balances without the poles, and at the threshold may count one input more.
    while (length(indices) > pair.rank()) {
        indices.front() += indices.back();
        indices.pop_back();
    }
    return plan_jordan_structure(pair.shifts, indices);
}

JordanPlan longest_chains(const Balanced& pair) {
    JordanPlan plan;
    plan.levels.reserve(pair.shifts.size());
    for (const Shift shift : pair.shifts) plan.levels.push_back({shift, 1, false});
    plan.diagonalizable = !has_repeated_pole(pair.shifts);
    return plan;
}

Proposal propose_by_deflation(const Balanced& pair, const JordanPlan& plan,
                              const PlaceOptions& options) {
    const DeflatedGain found =
        place_by_deflation(pair.a, pair.combined, plan.levels, options.interrupt);
    const double weak = suspicion_threshold(options.tol);
    const bool doubtful = found.least_pivot < weak * pair.norm ||
                          !(largest_entry(found.gain) * weak < std::max(pair.norm, 1.0));
    return pair.propose(lapack::product(pair.combinations, found.gain), Method::deflation,
                        Objective::gain, doubtful);
}

Proposal propose_robustly(const Balanced& pair, const JordanPlan& plan, Units units,
                          double gain_weight, const Interrupt& interrupt) {
    Metric metric = units == Units::given ? pair.user_metric()
                                          : Metric{identity(pair.a.rows()), pair.combinations};
    const RobustGain found = least_condition({pair.a, pair.combined, plan.levels, interrupt},
                                             std::move(metric), gain_weight);
    return from_search(pair, plan.levels, found, Objective::conditioning, interrupt);
}

Proposal propose_least_gain(const Balanced& pair, const JordanPlan& plan,
                            std::vector<Matrix> starts, const Interrupt& interrupt) {
    const std::vector<int>& states = pair.scaling.states;
    const int least = *std::min_element(states.begin(), states.end());
    std::vector<double> weights;
    weights.reserve(states.size());
    for (const int state : states)
        weights.push_back(scale_binary(1.0, std::max(least - state, -100)));
    for (Matrix& gain : starts) gain = pair.in_user_inputs(pair.scaling.apply_to_gain(gain));
    const RobustGain found =
        least_gain({pair.a, pair.combined, plan.levels, interrupt},
                   pair.in_user_inputs(pair.combinations), std::move(weights), starts);
    return from_search(pair, plan.levels, found, Objective::gain, interrupt);
}

Proposal propose_least_fragile(const Balanced& pair, const JordanPlan& plan, double rest,
                               const Interrupt& interrupt) {
    Exposure exposure{pair.a, pair.b, {}};
    const double origin = pair.shift_of({rest, 0}).real;
    add_to_diagonal(exposure.a, -origin);
    std::vector<Complex> rates;
    rates.reserve(plan.levels.size());
    for (const Level& level : plan.levels)
        rates.emplace_back(level.pole.real - origin, level.pole.imag);
    exposure.scales = distances_from(0, exposure.a, rates, interrupt);
    const RobustGain found = least_fragility({pair.a, pair.combined, plan.levels, interrupt},
                                             pair.combinations, std::move(exposure));
    return from_search(pair, plan.levels, found, Objective::fragility, interrupt);
}

Proposal propose_like_loop(const Balanced& pair, Matrix closed, const Interrupt& interrupt) {
    const Index n = closed.rows();
    const std::vector<Level> levels = longest_chains(pair).levels;
    EigenvectorSearch search(pair.a, pair.combined, {identity(n), Matrix(0, pair.rank())},
                             interrupt);
    for (const Level& level : levels) search.add(level);
    const RobustGain found =
        search.gain_at({search.nearest(vectors_like(pair, std::move(closed), interrupt)), 0});
    return from_search(pair, levels, found, Objective::eigenvectors, interrupt);
}

Proposal propose_with_eigenvectors(const Balanced& pair, const std::vector<WantedVector>& wanted,
                                   const Matrix& similar, const Interrupt& interrupt) {
    std::vector<Shift> poles;
    std::vector<Level> levels;
    for (const WantedVector& vector : wanted) {
        const Shift pole = poles.emplace_back(pair.shift_of(vector.pole));
        const bool is_copy = !levels.empty() && levels.back().pole.real == pole.real &&
                             levels.back().pole.imag == pole.imag;
        if (is_copy) {
            ++levels.back().width;
        } else {
            levels.push_back({pole});
        }
    }
    const auto [found, errors] = assign_eigenvectors(
        pair.a, pair.combined, poles, wanted, pair.user_metric().states,
        similar.rows() > 0 ? vectors_like(pair, similar, interrupt) : similar, interrupt);
    if (!(found.condition * epsilon < 1e-2)) {
        throw NoSolutionError(
            "the achievable vectors nearest to the columns of eigenvectors are linearly dependent, "
            "so no loop has them all; free more entries, ask for other vectors, or repeat no pole "
            "more often than there are inputs");
    }
    Proposal proposal = from_search(pair, levels, found, Objective::eigenvectors, interrupt);
    proposal.doubtful = true;
    std::vector<double>& by_column = proposal.placement.eigenvector_errors;
    by_column.resize(pair.a.rows());
    for (Index k = 0; k < length(wanted); ++k)
        by_column[wanted[k].column] = by_column[wanted[k].conjugate_column] = errors[k];
    return proposal;
}

}  // namespace polewright::detail
