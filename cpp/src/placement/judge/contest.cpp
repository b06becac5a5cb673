#include "placement/judge/contest.hpp"

#include "controllability/decomposition.hpp"
#include "core/matching.hpp"
#include "placement/judge/fragility.hpp"
#include "placement/judge/residual_check.hpp"
#include "placement/judge/words.hpp"

namespace polewright::detail {
namespace {

/// Good conditioning can cost a hundred times the least gain, and be worth it.
constexpr double far_better = 300;
/// At this fragility, errors of 0.1% must be five times as unlucky as usual to take a pole to zero.
constexpr double sound_fragility = 200;
constexpr double far_sturdier = 10;
/// No error below the first is worth a larger gain, and none below the second another attempt.
constexpr double tolerable_error = 5e-7;
constexpr double negligible_error = 1e-10;

/// Without the entries below `level` times the largest. Empty if there are none.
std::optional<Matrix> gain_without_dust(MatrixView gain, double level) {
    const double dust = level * largest_entry(gain);
    Matrix cleaned(gain);
    double* const end = cleaned.data() + (gain.rows() * gain.cols());
    const auto is_dust = [dust](double x) { return x != 0 && std::abs(x) < dust; };
    if (std::none_of(cleaned.data(), end, is_dust)) return {};
    std::replace_if(cleaned.data(), end, is_dust, 0);
    return cleaned;
}

}  // namespace

double size_of(MatrixView m) {
    Matrix scaled(m);
    const int exponent = normalize(scaled);
    return std::min(scale_binary(frobenius_norm(scaled), exponent), 0x1p1023);
}

const Target& Contest::target() {
    if (!target_) target_.emplace(task_.a, poles_, time_, task_.options.interrupt);
    return *target_;
}

Loop Contest::loop_of(const Entry& entry) const {
    const MatrixView gain = entry.proposal.placement.gain;
    if (!task_.observer) return {task_.a, task_.b, gain};
    return {task_.a.transposed(), gain.transposed(), task_.b.transposed(), true};
}

Finding Contest::look(Entry& entry) {
    const PlaceOptions& options = task_.options;
    const bool with_vectors = options.check && options.eigenvector_condition;
    if (!with_vectors && !entry.proposal.intended.poles.empty()) {
        const auto values = poles_by_residual(task_.a, task_.b, entry.proposal.placement.gain,
                                              entry.proposal.intended, options.interrupt);
        if (auto found = values ? accept_poles(*values, target(), options.interrupt) : std::nullopt)
            return std::move(*found);
    }
    return examine(loop_of(entry), target(), with_vectors, options.interrupt);
}

/// Where the exact gain has zeros, rounding leaves dust. That can close a loop around a long Jordan
/// chain of A, which then scatters.
void Contest::try_without_dust(Entry& entry) {
    for (const double level : {1e-27, nearly_zero}) {
        Matrix& gain = entry.proposal.placement.gain;
        if (entry.finding->grade == Grade::met) return;
        std::optional<Matrix> other = gain_without_dust(gain, level);
        if (!other) continue;
        entry.proposal.intended = {};
        std::swap(gain, *other);
        Finding again = look(entry);
        if (again.grade < entry.finding->grade) {
            entry.finding = std::move(again);
        } else {
            std::swap(gain, *other);
        }
    }
}

Grade Contest::grade(Entry& entry) {
    if (!entry.finding && !entry.overflow) {
        try {
            entry.finding = look(entry);
            try_without_dust(entry);
        } catch (const ResultOverflowError&) {
            entry.overflow = std::current_exception();
        }
    }
    return entry.overflow ? Grade::missed : entry.finding->grade;
}

/// No gain below this matters: it could not shift the trace as asked, or even the slowest pole.
double Contest::least_size() {
    if (least_size_) return *least_size_;
    double shift = 0;
    double slowest = infinity;
    const auto n = static_cast<double>(poles_.size());
    for (Index i = 0; i < length(poles_); ++i) {
        shift += (task_.a(i, i) / n) - (poles_[i].real() / n);
        slowest = std::min(slowest, target().scales[i]);
    }
    least_size_ = std::clamp(std::max(n * std::abs(shift), slowest) / size_of(task_.b),
                             std::numeric_limits<double>::min(), 0x1p1023);
    return *least_size_;
}

double Contest::error(Entry& entry) {
    if (grade(entry) == Grade::missed)
        return entry.overflow ? infinity : entry.finding->score.pole_error;
    return std::max(entry.finding->score.miss, negligible_error);
}

double Contest::fragility(Entry& entry) {
    const Interrupt& interrupt = task_.options.interrupt;
    const Loop loop{task_.a, task_.b, entry.proposal.placement.gain};
    if (!entry.fragility && !entry.proposal.intended.poles.empty())
        entry.fragility = fragility_as_intended(loop, entry.proposal.intended, time_, interrupt);
    try {
        if (!entry.fragility) entry.fragility = fragility_of(loop, poles_, time_, interrupt);
    } catch (const ResultOverflowError&) {
        entry.fragility = infinity;
    }
    return *entry.fragility;
}

/// Whoever names a method, a weight or an objective has chosen. In partial placement the gain also
/// drives the kept modes, and its size comes first.
bool Contest::is_fragile(Entry& entry) {
    const PlaceOptions& options = task_.options;
    const bool is_our_choice = options.objective == Objective::automatic &&
                               options.method == Method::automatic && options.gain_weight == 0 &&
                               !task_.partial;
    return is_our_choice && !entry.proposal.unique && fragility(entry) > sound_fragility;
}

bool Contest::is_far_sturdier(Entry& entry, Entry& other) {
    return is_fragile(other) && far_sturdier * fragility(entry) < fragility(other);
}

bool Contest::is_preferred(Entry& entry) {
    switch (task_.options.objective) {
        case Objective::gain:
            return entry.size < best_->size;
        case Objective::fragility:
            // A near tie could fall either way in other units.
            return fragility(entry) < 0.99 * fragility(*best_);
        case Objective::automatic:
            return is_far_sturdier(entry, *best_) ||
                   (far_better * std::max(entry.size, least_size()) < best_->size &&
                    !is_far_sturdier(*best_, entry));
        default:
            return false;
    }
}

bool Contest::beats_best(Entry& entry) {
    const Grade standing = grade(*best_);
    if (standing == Grade::met && is_accurate(*best_) && !is_preferred(entry)) return false;
    if (grade(entry) != standing) return grade(entry) < standing;
    if (standing == Grade::missed) return 2 * error(entry) < error(*best_);
    if (is_preferred(entry))
        return error(entry) <= std::max(far_better * error(*best_), tolerable_error);
    if (far_better * error(entry) >= error(*best_)) return false;
    return error(*best_) > tolerable_error ||
           (task_.options.objective <= Objective::conditioning &&
            entry.size <= 3 * std::max(best_->size, least_size()) &&
            !is_far_sturdier(*best_, entry));
}

bool Contest::is_accurate(Entry& entry) { return error(entry) <= far_better * negligible_error; }

bool Contest::overturns_refusal(Entry& entry) {
    if (grade(entry) != Grade::met) return false;
    // The rounding of A and B can itself be a link, through which an enormous gain acts.
    const auto moves_them = [this](const std::vector<Complex>& achieved) {
        const std::vector<Index> partner = match_poles(missing_, achieved);
        for (Index k = 0; k < length(missing_); ++k) {
            const Complex pole = achieved[partner[k]];
            if (std::abs(pole - poles_[partner[k]]) > allowed_miss * std::abs(pole - missing_[k]))
                return false;
        }
        return true;
    };
    if (!moves_them(entry.finding->score.poles)) return false;
    const Score shaken =
        shake(loop_of(entry), target(), task_.options.interrupt, default_tolerance(task_.a.rows()));
    return shaken.miss <= allowed_miss && moves_them(shaken.poles);
}

void Contest::enter(Proposal proposal) {
    Entry entry{std::move(proposal), 0, {}, {}, {}};
    if (best_ || !entry.proposal.unique || entry.proposal.doubtful || task_.options.check)
        entry.size = size_of(entry.proposal.placement.gain);
    if (refusal_ && !overturns_refusal(entry)) return;
    if (!best_ || beats_best(entry)) best_ = std::move(entry);
}

void Contest::note_failure(std::exception_ptr reason) {
    if (!failure_) failure_ = std::move(reason);
}

void Contest::refuse(std::exception_ptr refusal, std::vector<Complex> missing) {
    if (refusal_ || best_) return;
    refusal_ = std::move(refusal);
    missing_ = std::move(missing);
}

bool Contest::wants_accuracy() {
    if (!best_) return true;
    const bool doubtful = best_->proposal.doubtful;
    if (!doubtful && !task_.options.check && !best_->finding) return false;
    return grade(*best_) != Grade::met || (doubtful && !is_accurate(*best_));
}

bool Contest::is_settled() {
    if (wants_accuracy()) return false;
    const Proposal& proposal = best_->proposal;
    const Objective objective = task_.options.objective;
    // Whoever names the robust method, or such an objective, has chosen it over size.
    const bool is_chosen = objective == Objective::automatic
                               ? task_.options.method == Method::robust
                               : objective != Objective::gain;
    const bool any_size = is_chosen || (proposal.unique && !proposal.doubtful) || poles_.empty();
    return any_size || best_->size / far_better <= least_size();
}

bool Contest::wants_less_fragility() { return best_ && is_fragile(*best_); }

Placement Contest::answer() {
    if (!best_) std::rethrow_exception(refusal_ ? refusal_ : failure_);
    std::optional<Diagnostics> diagnostics;
    if (task_.options.check) {
        grade(*best_);
        if (best_->overflow) std::rethrow_exception(best_->overflow);
        diagnostics = report(std::move(*best_->finding), loop_of(*best_), target(),
                             &best_->proposal.placement, task_.options.interrupt);
    }
    Placement result = std::move(best_->proposal.placement);
    result.diagnostics = std::move(diagnostics);
    if (!best_->proposal.unique && task_.options.objective != Objective::automatic)
        result.objective = task_.options.objective;
    result.requested_poles = std::move(poles_);
    result.discrete = time_.discrete;
    return result;
}

}  // namespace polewright::detail
