#include "placement/evaluate/evaluator.hpp"

#include "controllability/decomposition.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "placement/evaluate/fragility.hpp"
#include "placement/problem/regions.hpp"
#include "polewright/location.hpp"
#include "reduction/pencil.hpp"
#include "spectrum/accurate.hpp"
#include "spectrum/eigenvectors.hpp"

namespace polewright::detail {
namespace {

Target target_of(const Problem& problem, std::vector<Complex> poles, TimeBase time) {
    const Interrupt& interrupt = problem.options.interrupt;
    const std::optional<MatrixView> e = problem.e();
    if (!e) return {problem.a, std::move(poles), time, interrupt};
    const double rate = rate_of_pencil(problem.a, *e, poles);
    return {rate, std::move(poles), time, interrupt};
}

double least_depth(const std::vector<Region>& regions, const std::vector<Complex>& poles) {
    double depth = infinity;
    for (const Complex pole : poles) depth = std::min(depth, depth_in(regions, pole));
    return depth;
}

/// With one input, if they are as requested and would stay so under other rounding.
std::optional<std::vector<Complex>> poles_of_one_input(const Problem& problem, const Target& target,
                                                       const Proposal& proposal) {
    const Index n = problem.order();
    const bool fits = proposal.reduced || (proposal.unique && n <= kernels::largest_lane_order);
    if (!fits || n < 2 || problem.b.cols() != 1 || problem.e() || problem.needs_search()) return {};
    std::vector<ExpectedPole> expected;
    expected.reserve(n);
    for (const std::vector<Index>& members : find_clusters(target.poles, target.scales)) {
        const Complex first = target.poles[members[0]];
        Complex center = first;
        bool is_real = false;
        for (const Index i : members) {
            center += (target.poles[i] - first) / static_cast<double>(members.size());
            is_real = is_real || std::signbit(first.imag()) != std::signbit(target.poles[i].imag());
        }
        if (is_real) center.imag(0);
        const bool may_scatter = members.size() > 1 && length(members) < unsound_multiplicity;
        const double allowed = may_scatter ? allowed_scatter / 3 : allowed_miss / 10;
        if (center.imag() >= 0)
            expected.push_back({center, length(members), allowed * target.scales[members[0]]});
    }
    const MatrixView gain = proposal.placement.gain;
    if (proposal.reduced) return poles_by_polynomial(*proposal.reduced, gain, std::move(expected));
    return poles_by_polynomial({problem.a, problem.b, target.poles, problem.options.interrupt},
                               gain, std::move(expected));
}

/// The loop is formed in double-double, so that its rounding is within what the proof allows for.
bool is_proved_inside(const Problem& problem, MatrixView gain) {
    const Interrupt& interrupt = problem.options.interrupt;
    const Extended exact(problem.a);
    exact.add_product(-1, Extended(problem.b),
                      problem.c ? problem.plant().extended_gain(gain, interrupt) : Extended(gain),
                      interrupt);
    Matrix closed(exact.leading().view());
    if (const std::optional<MatrixView> e = problem.e())
        closed = accurate_quotient(closed, exact.trailing(), *e, interrupt);
    require_in_range(closed, "the closed loop");
    return std::all_of(problem.regions.begin(), problem.regions.end(), [&](const Region& region) {
        const Count count = count_eigenvalues(closed.view(), region, {interrupt});
        return count.proved && count.inside == problem.order();
    });
}

}  // namespace

Diagnostics Evaluation::diagnostics() && {
    vectors.poles = joined(std::move(score.poles),
                           depth < infinity ? score.free_poles : std::vector<Complex>());
    vectors.pole_error = score.pole_error;
    return std::move(vectors);
}

Evaluator::Evaluator(const Problem& of, std::vector<Complex> poles, TimeBase time)
    : problem(of), target(target_of(of, std::move(poles), time)) {}

Evaluation Evaluator::evaluate(MatrixView gain) const {
    Proposal proposal;
    proposal.placement.gain = Matrix(gain);
    return evaluate(proposal);
}

Evaluation Evaluator::evaluate(const Proposal& proposal) const {
    const PlaceOptions& options = problem.options;
    const Interrupt& interrupt = options.interrupt;
    const MatrixView gain = proposal.placement.gain;
    if (problem.plants != nullptr) return evaluate_set(gain);
    const bool with_vectors = options.check && options.eigenvector_condition;
    // Gains for a pencil are ranked by their last digits, which QZ does not show.
    const auto leaves_no_doubt = [&](const Score& score) {
        return score.is_met() && !proposal.is_for_rounded_loop &&
               score.pole_error <= (options.e ? rounding_error : undoubted_error);
    };
    if (auto values = with_vectors ? std::nullopt : poles_of_one_input(problem, target, proposal)) {
        Score score(std::move(*values), target, interrupt, true);
        if (score.is_met()) return {Grade::met, std::move(score), true, {}, {}};
    }
    if (!with_vectors && !proposal.intended.poles.empty()) {
        if (auto values =
                poles_by_residual(problem.a, problem.b, gain, proposal.intended, interrupt)) {
            Score score(std::move(*values), target, interrupt);
            if (leaves_no_doubt(score)) return {Grade::met, std::move(score), false, {}, {}};
        }
    }

    const Loop loop = problem.loop(gain);
    Matrix vectors = with_vectors ? Matrix(problem.order(), problem.order()) : Matrix();
    const std::vector<Complex> values = poles_in_double(loop, target.poles, vectors);
    if (interrupt) interrupt();
    Evaluation found{Grade::met, score_of(values, loop), false, {}, {}};
    if (with_vectors) {
        found.vectors.poles = found.score.poles;
        describe_eigenvectors(vectors, values, found.score.partner,
                              find_clusters(target.poles, target.scales), target.scales,
                              found.vectors);
    }
    const bool is_a_guess = proposal.origin == Origin::abandoned ||
                            (proposal.origin == Origin::given && !options.near_gain);
    if (!leaves_no_doubt(found.score) && (found.score.is_met() || !is_a_guess))
        look_closer(loop, found);
    if (!found.score.is_met()) found.grade = Grade::missed;
    if (problem.d.rows() > 0) {
        const bool discrete = problem.regions.empty() ? target.time.discrete
                                                      : TimeBase(options.discrete, values).discrete;
        found.posedness = problem.plant().error_to_ill_posed(gain);
        found.fears_lag = !discrete && problem.plant().least_return(gain) < 0;
    }
    if (!problem.regions.empty()) {
        grade_regions(loop, gain, found);
    } else if (problem.needs_search()) {
        grade_free_poles(proposal, found);
    }
    return found;
}

/// LAPACK's errors are small beside the whole loop, and can be far larger than what rounding its
/// entries does. So they are no evidence against the gain, only cause to look closer.
void Evaluator::look_closer(const Loop& loop, Evaluation& found) const {
    const bool may_be_fragile = found.score.worst.severity > 0.01 || found.score.unstable;
    auto accurate = poles_in_extended(loop, target.poles, problem.options.interrupt);
    if (!accurate) return;
    found.score = Score(std::move(*accurate), target, problem.options.interrupt, true);
    found.is_accurate = true;
    if (!found.score.is_met() || !may_be_fragile) return;
    found.perturbed = perturb(loop);
    if (found.perturbed->worst.severity > 1) found.grade = Grade::fragile;
}

void Evaluator::grade_regions(const Loop& loop, MatrixView gain, Evaluation& found) const {
    std::vector<Complex>& poles = found.score.free_poles;
    if (least_depth(problem.regions, poles) > 0 && is_proved_inside(problem, gain)) {
        if (least_depth(problem.regions, without_nearest(poles, fixed)) < margin ||
            found.has_doubtful_feedthrough())
            found.grade = Grade::marginal;
    } else if (least_depth(problem.regions, poles) > 0) {
        poles = poles_in_extended(loop, {}, problem.options.interrupt).value_or(poles);
        found.grade = Grade::fragile;
    }
    found.depth = least_depth(problem.regions, poles);
    if (found.depth <= 0) found.grade = Grade::unsolved;
}

void Evaluator::grade_free_poles(const Proposal& proposal, Evaluation& found) const {
    const std::vector<Region> regions = problem.free_regions(target.time.discrete);
    for (const Complex pole : found.score.free_poles)
        found.depth =
            std::min(found.depth, depth_in(regions, pole) - (16 * epsilon * std::abs(pole)));

    if (found.grade != Grade::missed) {
        if (found.has_doubtful_feedthrough()) found.grade = std::max(found.grade, Grade::marginal);
        if (found.depth <= 0) found.grade = Grade::unstable;
        return;
    }
    // A gain at which the equations hold but the poles are far off has made I + K D singular.
    const bool is_spurious = proposal.placement.method == Method::search && found.score.miss >= 0.5;
    if (proposal.origin != Origin::method || is_spurious) found.grade = Grade::unsolved;
}

std::vector<Complex> Evaluator::perturbed_poles(const Loop& loop, double error,
                                                std::uint64_t trial) const {
    const Matrix a = perturbed(loop.a, error, 3 * trial);
    const Matrix e = rounded_otherwise(loop.e.value_or(MatrixView()), 9 + trial);
    const Loop other{a, perturbed(loop.left, error, (3 * trial) + 1),
                     perturbed(loop.right, error, (3 * trial) + 2),
                     loop.e ? std::optional(e.view()) : std::nullopt};
    const auto values = poles_in_extended(other, target.poles, problem.options.interrupt);
    return values ? *values : poles_in_double(other, target.poles);
}

Score Evaluator::perturb(const Loop& loop, double error) const {
    Score first = score_of(perturbed_poles(loop, error, 0), loop);
    // In a small loop one trial may leave the entries that matter alone.
    if (loop.a.rows() > 16) return first;
    Score second = score_of(perturbed_poles(loop, error, 1), loop);
    return second.worst.severity > first.worst.severity ? second : first;
}

/// A kept pole is measured by how far the gain moves it, so what rounding does to it in the open
/// loop is no miss.
Score Evaluator::score_of(const std::vector<Complex>& values, const Loop& loop) const {
    Score score(values, target, problem.options.interrupt);
    std::vector<double>& uncertainties = target.uncertainties;
    if (score.worst.severity <= 1 || uncertainties.empty() || uncertainties[0] > 0) return score;
    const std::vector<Complex> kept(target.poles.end() - length(uncertainties), target.poles.end());
    const Loop open{loop.a, Matrix(loop.a.rows(), 0), Matrix(0, loop.a.rows()), loop.e};
    std::vector<Complex> own = perturbed_poles(open, 16 * epsilon, 2);
    for (Complex& pole : own) pole = rough_size(pole) < infinity ? pole : 0;
    std::vector<double> shifts;
    for (const Index k : match_poles(kept, own))
        shifts.push_back(std::abs(own[k] - kept[shifts.size()]) + 0x1p-1000);
    // One trial can leave a pole in place by chance, but not its neighbours too.
    for (Index i = 0; i < length(kept); ++i) {
        for (Index j = 0; j < length(kept); ++j) {
            if (std::abs(kept[i] - kept[j]) <= 30 * shifts[j])
                uncertainties[i] = std::max(uncertainties[i], 10 * shifts[j]);
        }
    }
    return {values, target, problem.options.interrupt};
}

double Evaluator::fragility(MatrixView gain) const {
    try {
        return fragility_of(problem, gain, target.poles, target.time);
    } catch (const ResultOverflowError&) {
        return infinity;
    }
}

bool Evaluator::moves(const std::vector<Complex>& poles, MatrixView gain,
                      const Score& score) const {
    const auto is_moved = [&](const Score& found) {
        const std::vector<Index> partner = match_poles(poles, found.poles);
        for (Index k = 0; k < length(poles); ++k) {
            const Complex pole = found.poles[partner[k]];
            if (std::abs(pole - target.poles[partner[k]]) >
                allowed_miss * std::abs(pole - poles[k]))
                return false;
        }
        return found.miss <= allowed_miss;
    };
    return is_moved(score) &&
           is_moved(perturb(problem.loop(gain), default_tolerance(problem.order())));
}

}  // namespace polewright::detail
