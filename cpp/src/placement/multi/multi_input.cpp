#include "placement/multi/multi_input.hpp"

#include "placement/multi/deflation.hpp"
#include "placement/multi/refine.hpp"

namespace polewright::detail {
namespace {

Proposal as_proposal(const Balanced& pair, MatrixView gain, Method method, bool doubtful) {
    Proposal proposal;
    proposal.placement.gain = pair.user_gain(gain);
    proposal.placement.method = method;
    proposal.placement.precision = Precision::double_precision;
    proposal.doubtful = doubtful;
    return proposal;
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
    // The verdict balances without the poles, and at the threshold may count one input more.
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
    return as_proposal(pair, lapack::product(pair.combinations, found.gain), Method::deflation,
                       doubtful);
}

Proposal propose_robustly(const Balanced& pair, const JordanPlan& plan, Units units,
                          double gain_weight, const Interrupt& interrupt) {
    const Metric metric = units == Units::given
                              ? pair.user_metric()
                              : Metric{identity(pair.a.rows()), pair.combinations};
    const RobustGain found =
        place_robustly(pair.a, pair.combined, plan.levels, metric, gain_weight, interrupt);
    if (found.gain.rows() == 0) {
        throw ConvergenceError(
            "method 'robust' found no independent eigenvectors in double precision; method "
            "'deflation' needs none");
    }
    Matrix gain = lapack::product(pair.combinations, found.gain);
    if (found.condition < 1 / epsilon)
        refine_gain(pair.a, pair.b, plan.levels, found.vectors, gain, interrupt);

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
    Proposal proposal = as_proposal(pair, gain, Method::robust, doubtful);
    proposal.placement.optimization = found.optimization;
    if (length(plan.levels) == length(pair.shifts)) {
        proposal.intended = {found.vectors, as_poles(pair.shifts)};
        pair.scaling.undo_vectors(proposal.intended.vectors);
        for (Complex& pole : proposal.intended.poles)
            pole = scale_binary(pole, pair.scaling.time) + pair.center;
    }
    return proposal;
}

}  // namespace polewright::detail
