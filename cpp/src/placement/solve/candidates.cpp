#include "placement/solve/candidates.hpp"

#include "core/entries.hpp"
#include "core/text.hpp"

namespace polewright::detail {
namespace {

/// Without the entries below `level` times the largest. Empty if there are none.
std::optional<Matrix> without_tiny_entries(MatrixView gain, double level) {
    const double least = level * largest_entry(gain);
    Matrix cleaned(gain);
    double* const end = cleaned.data() + (gain.rows() * gain.cols());
    const auto is_tiny = [least](double x) { return x != 0 && std::abs(x) < least; };
    if (std::none_of(cleaned.data(), end, is_tiny)) return {};
    std::replace_if(cleaned.data(), end, is_tiny, 0);
    return cleaned;
}

}  // namespace

/// A better grade wins. Within a grade the earlier gain stays, unless the new one is preferred
/// without being far less accurate, or is far more accurate.
Candidates::Decision Candidates::beats(Candidate& next, Candidate& best) {
    constexpr const char* earlier = "came first, and no later gain is clearly better";
    constexpr const char* nearer = "comes nearer to the request";
    constexpr const char* preferred = "suits the objective better";
    const Grade standing = grade(best);
    const bool is_correction =
        next.proposal.origin == Origin::correction || best.proposal.origin == Origin::given;
    if (standing == Grade::met && error(best) <= far_better * negligible_error && !is_correction &&
        next.proposal.origin != Origin::given && !is_preferred(next, best))
        return {false, earlier};
    if (grade(next) != standing) return {grade(next) < standing, nearer};
    if (next.overflow || best.overflow) return {!next.overflow, nearer};
    if (standing == Grade::unstable || (standing != Grade::met && !problem_.regions.empty()))
        return {next.evaluation->depth > best.evaluation->depth, nearer};
    if (standing == Grade::unsolved) return {error(next) < error(best), nearer};
    if (next.proposal.origin == Origin::given && standing < Grade::missed)
        return corrects(best, next) ? Decision{false, nearer}
                                    : Decision{true, "was given, and places the poles"};
    if (standing == Grade::missed)
        return 2 * error(next) < error(best) ? Decision{true, nearer} : Decision{false, earlier};
    if (is_correction)
        return corrects(next, best) ? Decision{true, nearer} : Decision{false, earlier};
    if (is_preferred(next, best)) {
        const bool is_accurate = error(next) <= std::max(far_better * error(best), tolerable_error);
        return {is_accurate, is_accurate ? preferred : nearer};
    }
    const bool costs_little = problem_.options.objective <= Objective::conditioning &&
                              next.size <= 3 * std::max(best.size, least_size()) &&
                              !best.proposal.is_robust_loop;
    if (far_better * error(next) < error(best) && (error(best) > tolerable_error || costs_little))
        return {true, nearer};
    return {false, earlier};
}

bool Candidates::is_preferred(Candidate& next, Candidate& best) {
    const Objective objective = problem_.options.objective;
    if (objective == Objective::gain || problem_.options.near_gain || problem_.needs_search())
        return next.size < best.size;
    // Fragility takes an entry of 1e-17 for an exact coupling, and does not see what using it
    // costs.
    if (next.proposal.origin == Origin::cautious)
        return next.size < far_better * best.size &&
               fragility(next) < clearly_better * fragility(best);
    // A near tie could fall either way in other units.
    if (objective == Objective::fragility) return fragility(next) < 0.99 * fragility(best);
    if (best.proposal.is_robust_loop) return false;
    return objective == Objective::automatic &&
           far_better * std::max(next.size, least_size()) < best.size;
}

/// A correction costs nothing in the objective, so it need only be clearly more accurate.
bool Candidates::corrects(Candidate& next, Candidate& old) {
    const Score& now = next.evaluation->score;
    const Score& before = old.evaluation->score;
    const Target& target = evaluator().target;
    if (old.proposal.origin == Origin::given && before.miss <= negligible_error) return false;
    return clearly_better * now.miss < before.miss ||
           (now.miss < clearly_better * before.miss &&
            clearly_better * now.typical_error(target) < before.typical_error(target));
}

bool Candidates::overturns_refusal(Candidate& candidate) {
    return grade(candidate) == Grade::met &&
           evaluator().moves(missing_, candidate.proposal.placement.gain,
                             candidate.evaluation->score);
}

Evaluator& Candidates::evaluator() {
    if (!evaluator_) evaluator_.emplace(problem_, poles, time).target.keep(uncertainties);
    return *evaluator_;
}

Grade Candidates::grade(Candidate& candidate) {
    if (!candidate.evaluation && !candidate.overflow) {
        try {
            candidate.evaluation = evaluator().evaluate(candidate.proposal);
            if (!problem_.needs_search() && candidate.proposal.origin != Origin::given)
                try_without_rounding_errors(candidate);
        } catch (const ResultOverflowError&) {
            candidate.overflow = std::current_exception();
        }
    }
    return candidate.overflow ? Grade::unsolved : candidate.evaluation->grade;
}

/// Where the exact gain has zeros, rounding leaves tiny entries. They can close a loop around a
/// long Jordan chain of A, which then scatters.
void Candidates::try_without_rounding_errors(Candidate& candidate) {
    Matrix& gain = candidate.proposal.placement.gain;
    for (const double level : {1e-27, nearly_zero}) {
        if (candidate.evaluation->grade == Grade::met) return;
        std::optional<Matrix> other = without_tiny_entries(gain, level);
        if (!other) continue;
        Evaluation again = evaluator().evaluate(*other);
        if (again.grade >= candidate.evaluation->grade) continue;
        candidate.proposal.intended = {};
        candidate.evaluation = std::move(again);
        gain = std::move(*other);
    }
}

double Candidates::error(Candidate& candidate) {
    const bool is_missed = grade(candidate) == Grade::missed;
    const Score& score = candidate.evaluation->score;
    return is_missed ? score.pole_error : std::max(score.miss, negligible_error);
}

double Candidates::fragility(Candidate& candidate) {
    if (!candidate.fragility)
        candidate.fragility = evaluator().fragility(candidate.proposal.placement.gain);
    return *candidate.fragility;
}

/// No gain below this matters: it could not shift the trace as asked, or even the slowest pole.
double Candidates::least_size() {
    if (least_size_ > 0) return least_size_;
    double shift = 0;
    double slowest = infinity;
    const auto n = static_cast<double>(poles.size());
    const std::vector<double>& scales = evaluator().target.scales;
    for (Index i = 0; i < length(poles); ++i) {
        shift += (problem_.a(i, i) / n) - (poles[i].real() / n);
        slowest = std::min(slowest, scales[i]);
    }
    least_size_ = std::clamp(std::max(n * std::abs(shift), slowest) / size_of(problem_.b),
                             std::numeric_limits<double>::min(), 0x1p1023);
    return least_size_;
}

void Candidates::enter(Proposal proposal, const Reduction* part) {
    Candidate next{std::move(proposal), part, length(trace) - 1, 0, {}, {}, {}};
    Matrix offset = next.proposal.placement.gain;
    if (problem_.options.near_gain) add_multiple(-1, *problem_.options.near_gain, offset);
    next.size = size_of(offset);
    // The search weighs size in units of its own, which on a one-way chain can be any distance from
    // the user's. No plant is written in units that are further off than double precision spans.
    if (next.proposal.is_robust_loop && epsilon * next.size > least_size())
        next.proposal.is_robust_loop = false;
    if (refusal_ && !overturns_refusal(next))
        return record(next, "rejected", "it is not seen to move the fixed poles");
    if (!best_) {
        best_ = std::move(next);
        return;
    }
    const auto [displaces, reason] = beats(next, *best_);
    if (displaces) std::swap(next, *best_);
    if (next.step == best_->step) return;
    if (displaces || lead_ == nullptr) lead_ = reason;
    record(next, "rejected", "the gain of '" + trace[best_->step].strategy + "' " + reason);
}

void Candidates::refuse(const UncontrollableError& refusal, std::vector<Complex> missing) {
    trace.back() = {trace.back().strategy, "refused", refusal.what()};
    if (refusal_) return;
    refusal_ = std::make_exception_ptr(refusal);
    missing_ = std::move(missing);
    if (best_ && !overturns_refusal(*best_))
        withdraw_leader("it is not seen to move the fixed poles");
}

void Candidates::fail(const Error& error) {
    if (trace.back().outcome.empty())
        trace.back() = {trace.back().strategy, "failed", error.what()};
    if (!failure_) failure_ = std::current_exception();
}

void Candidates::withdraw_leader(const char* reason) {
    if (best_) record(*best_, "rejected", reason);
    best_.reset();
}

Candidate& Candidates::leader() {
    if (!best_) std::rethrow_exception(refusal_ ? refusal_ : failure_);
    return *best_;
}

Evaluation& Candidates::evaluation() {
    Candidate& best = leader();
    grade(best);
    if (best.overflow) std::rethrow_exception(best.overflow);
    return *best.evaluation;
}

bool Candidates::lacks_accuracy() {
    if (!best_) return true;
    const Proposal& proposal = best_->proposal;
    if (!proposal.doubtful && !problem_.options.check && !best_->evaluation) return false;
    if (!proposal.doubtful) return grade() != Grade::met;
    return !is_exact_to((proposal.origin == Origin::given ? 1 : far_better) * negligible_error);
}

bool Candidates::is_settled() {
    if (lacks_accuracy()) return false;
    const Proposal& proposal = best_->proposal;
    const Objective objective = problem_.options.objective;
    // Whoever names the robust method, or such an objective, has chosen it over size.
    const bool is_chosen = objective == Objective::automatic
                               ? problem_.options.method == Method::robust || is_robust_loop()
                               : objective != Objective::gain;
    return is_chosen || (proposal.unique && !proposal.doubtful) || poles.empty() ||
           best_->size / far_better <= least_size();
}

void Candidates::record(const Candidate& candidate, const char* outcome,
                        const std::string& reason) {
    TraceStep& step = trace[candidate.step];
    step.outcome = outcome;
    step.reason = reason + " (norm " + to_text(candidate.size, 2);
    if (candidate.evaluation && !poles.empty())
        step.reason += ", pole error " + to_text(candidate.evaluation->score.pole_error, 2);
    if (candidate.fragility) step.reason += ", fragility " + to_text(*candidate.fragility, 2);
    step.reason += ')';
}

void Candidates::conclude_trace() {
    const Candidate& best = leader();
    if (lead_ != nullptr) return record(best, "returned", std::string("it ") + lead_);
    trace[best.step].outcome = "returned";
    trace[best.step].reason = "the only gain";
}

}  // namespace polewright::detail
