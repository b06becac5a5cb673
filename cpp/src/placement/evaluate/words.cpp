#include "placement/evaluate/words.hpp"

#include "controllability/modes.hpp"
#include "core/text.hpp"
#include "lapack/lapack.hpp"
#include "placement/reduce/fixed_poles.hpp"

namespace polewright::detail {
namespace {

/// With six digits of its `scale`, and nothing of what is rounding beside it.
std::string pole_text(Complex pole, double scale) {
    const double ratio = std::clamp(std::abs(pole) / scale, 1.0, 1e10);
    return to_text(without_rounding(pole, 1e-13 * scale), 6 + static_cast<int>(std::log10(ratio)));
}

/// A pole of A that the request moves although the inputs, or outputs, barely touch it.
std::optional<Complex> find_weak_mode(const Problem& problem, const Target& target,
                                      const PoleTolerance& tolerance) {
    const Interrupt& interrupt = problem.options.interrupt;
    Matrix a(problem.a);
    Matrix b(problem.b);
    const int time =
        balance(a, b, {}, interrupt, balancing_for_modes(a, target.poles, interrupt)).time;
    const Index n = a.rows();
    Matrix transposed(a.view().transposed());
    Matrix vectors(n, n);
    const std::vector<Complex> poles = lapack::eigenvalues(transposed, vectors);
    Matrix reach = lapack::product(b.view().transposed(), vectors);
    double weakest = 1e-6;
    std::optional<Complex> found;
    for (Index k = 0, width = 0; k < n; k += width) {
        width = poles[k].imag() == 0 ? 1 : 2;
        const double size = frobenius_norm(Block(reach).part(0, k, b.cols(), width));
        const Complex pole = scale_binary(without_rounding(poles[k], 16 * epsilon), time);
        if (size >= weakest || missing_poles(target.poles, {pole}, tolerance).empty()) continue;
        weakest = size;
        found = pole;
    }
    return found;
}

std::string advise_on_sensitivity(const Problem& problem, const Target& target) {
    const PoleTolerance tolerance(problem.a, target.time, problem.options.interrupt);
    if (const auto pole = problem.e() ? std::nullopt : find_weak_mode(problem, target, tolerance)) {
        const std::vector<Complex> poles{*pole};
        return (problem.observer ? "The outputs barely reveal the pole "
                                 : "The inputs barely reach the pole ") +
               to_text(poles, tolerance.digits(poles)) + " of A; try leaving it where it is";
    }
    return std::string(
               "That happens when many poles move far or close together; try moving fewer of "
               "them") +
           (problem.observer ? "" : ", with place_partial") + ", or moving them less";
}

std::string advise_on_method(const Placement* source) {
    if (source == nullptr)
        return "Rounding does not explain that: it is not the gain for these poles";
    if (source->method == Method::search)
        return "The loop is not that sensitive, so the search lost these digits; try another seed";
    const bool has_one_input =
        source->method != Method::robust && source->method != Method::deflation;
    const std::string cause =
        "The loop is not that sensitive, so the method lost these digits; try ";
    if (!has_one_input) return cause + "another method, or better units for the states";
    return cause + (source->precision == Precision::extended ? "better units for the states"
                                                             : "precision 'extended'");
}

std::string explain_scatter(const PoleCluster& cluster, const Target& target,
                            const std::string& verb) {
    const std::string k = std::to_string(cluster.size);
    return "the pole " + pole_text(target.poles[cluster.first], target.scales[cluster.first]) +
           " is repeated " + k + " times, and " + verb + " around it by up to " +
           percent(cluster.scatter) +
           ", though their mean is right. A repeated pole forms a Jordan block, which a rounding "
           "error of size e splits by about e^(1/" +
           k + ") even when the gain is exact; distinct poles scatter less";
}

/// For a pole that is off or, if there is none, one that is unstable.
std::string describe_miss(const Score& score, const Target& target) {
    const bool is_off = score.worst.severity > 1;
    const Index i = is_off ? score.worst.first : score.unstable.value_or(0);
    const double scale = target.scales[i] / (is_off ? 1 : 1000);
    const std::string start = "the pole " + pole_text(target.poles[i], scale) +
                              " was requested, but the closed loop has " +
                              pole_text(is_off ? score.worst.farthest : score.poles[i], scale) +
                              ", which is ";
    if (is_off) return start + percent(score.worst.scatter) + " away";
    return start + "near it but unstable in " +
           (score.unstable_in_steps ? "discrete" : "continuous") +
           " time; request it farther from the edge, if feedback can move it";
}

std::string explain(const Evaluation& found, const Evaluator& evaluator, MatrixView gain,
                    const Placement* source) {
    const Target& target = evaluator.target;
    const Problem& problem = evaluator.problem;
    const std::string rounding = std::string("rounding one entry of A, ") +
                                 (problem.e() ? "E, " : "") + (problem.observer ? "C" : "B") +
                                 " or the gain";
    const bool is_fragile = found.score.is_met();
    const PoleCluster cluster = found.perturbed.value_or(found.score).worst;
    if (cluster.severity <= 1) return describe_miss(found.score, target);
    if (cluster.miss <= allowed_miss) {
        return (found.score.unstable ? "the closed loop is unstable: " : "") +
               explain_scatter(cluster, target,
                               is_fragile ? rounding + " can scatter the achieved poles"
                                          : "the achieved poles scatter");
    }
    if (is_fragile) {
        return "the gain meets the poles, but " + rounding +
               " can ruin the loop: changes in last digits moved the pole " +
               pole_text(target.poles[cluster.first], target.scales[cluster.first]) + " by " +
               percent(cluster.scatter) + ". " + advise_on_sensitivity(problem, target);
    }

    const std::string fault = describe_miss(found.score, target) + ". ";
    const std::vector<Complex> perturbed = evaluator.perturb(problem.loop(gain)).poles;
    double moved = 0;
    for (Index i = 0; i < length(perturbed); ++i)
        moved = std::max(moved, std::abs(perturbed[i] - found.score.poles[i]) / target.scales[i]);
    if (moved < std::min(cluster.scatter, 1.0) / 100) return fault + advise_on_method(source);
    return fault + "The loop is so sensitive that " + rounding + " moves its poles" +
           (found.is_accurate ? "" : ", and at this order the check's own rounding does too") +
           ". " + advise_on_sensitivity(problem, target);
}

}  // namespace

std::string warning_for(const Evaluation& found, const Evaluator& evaluator, MatrixView gain,
                        const Placement* source) {
    if (evaluator.problem.plants != nullptr) return found.set.warning;
    std::string warning;
    const bool has_regions = !evaluator.problem.regions.empty();
    if (has_regions && found.grade == Grade::marginal && !found.has_doubtful_feedthrough()) {
        warning = "the poles are inside the region, but one by only " + to_text(found.depth, 2) +
                  ", and the search found no gain that does better";
    } else if (has_regions && found.grade == Grade::fragile) {
        warning =
            "the computed poles are inside the region, but that could not be proved: rounding the "
            "entries of the loop might move one out. Widen the region, or use more inputs";
    } else if (!found.score.is_met() || (found.perturbed && found.perturbed->worst.severity > 1)) {
        warning = explain(found, evaluator, gain, source);
    }
    if (found.posedness < least_posedness) {
        add_reason(warning,
                   "I + K D is nearly singular: an error of " + percent(found.posedness) +
                       " in the gain can send a pole through infinity to the unstable side");
    } else if (found.fears_lag) {
        add_reason(warning,
                   "I + K D has an eigenvalue with a negative real part, so the least lag in a "
                   "sensor or an actuator makes the loop unstable");
    }
    return warning;
}

Diagnostics diagnose_values(const std::vector<Complex>& values, const Target& target) {
    const Score score(values, target, {});
    Diagnostics result{score.poles, score.pole_error, {}, {}, {}};
    if (!score.is_met()) {
        result.warning = describe_miss(score, target) +
                         ". Repeated poles, and those that move far or that the inputs barely "
                         "reach, are that sensitive";
    }
    return result;
}

void add_remarks(std::string& warning, const std::vector<Complex>& given,
                 const std::vector<Complex>& left_out, TimeBase time) {
    if (left_out.empty() && !(time.declared && time.discrete)) return;
    const auto unstable = [&](const std::vector<Complex>& poles) {
        std::vector<Complex> found;
        std::copy_if(poles.begin(), poles.end(), std::back_inserter(found), [&](Complex z) {
            return stability_depth(z, time.discrete) < -nearly_zero * std::abs(z);
        });
        return found;
    };
    const std::vector<Complex> asked = unstable(given);
    if (!asked.empty() && time.declared && time.discrete) {
        add_reason(warning, "the request holds " + to_text(asked, 9) +
                                ", outside the unit circle and so unstable in discrete time; a "
                                "pole s of continuous time is exp(s dt) there");
    }
    const std::vector<Complex> fixed = unstable(left_out);
    if (!fixed.empty() && asked.empty()) {
        add_reason(warning, "the closed loop is unstable: it keeps " + to_text(fixed, 9) +
                                ", which no gain moves; to accept that, include it in poles");
    }
}

UncontrollableError refusal(const std::vector<Complex>& requested,
                            const std::vector<Complex>& fixed, const Decomposition& decomposition,
                            const PoleTolerance& tolerance, bool observer) {
    const std::string poles = fixed_poles_text(fixed, decomposition, tolerance);
    const std::string doubt = decomposition.is_structural() ? "" : " (to within tol)";
    const bool one = fixed.size() == 1;
    std::string message =
        observer ? "the pair (A, C) is not observable" + doubt + ": no observer can move " + poles +
                       ", which poles must therefore include"
                 : std::string("feedback cannot move the ") + (one ? "pole " : "poles ") + poles +
                       " of A" + doubt + ", so poles must include " + (one ? "it" : "them");
    message += ", or be " + counted(length(fixed), "value") + " shorter";
    const std::vector<Complex> missing = missing_poles(requested, fixed, tolerance);
    if (!missing.empty() && missing.size() < fixed.size())
        message += "; it lacks " + fixed_poles_text(missing, decomposition, tolerance);
    return {message, decomposition.fixed_poles()};
}

InputError wrong_count(const Problem& problem, Index movable, const std::string& cause) {
    const Index n = problem.order();
    const Index count = length(problem.poles);
    const bool is_partial = count < n && cause.empty();
    return InputError{"poles must hold " + counted(n, "value") + ", one for each state, " +
                      (movable < n ? "or " + std::to_string(movable) + " " + cause + ", " : "") +
                      "but holds " + std::to_string(count) +
                      (is_partial ? "; to move only some poles, use place_partial" : "") +
                      (is_partial && problem.observer ? " on the transposes of A and C" : "")};
}

std::string fixed_poles_text(std::vector<Complex> poles, const Decomposition& decomposition,
                             const PoleTolerance& tolerance) {
    for (Complex& pole : poles) pole = without_rounding(pole, decomposition.uncertainty(pole));
    return to_text(poles, tolerance.digits(poles));
}

std::string describe_overruling(const std::vector<Complex>& poles,
                                const Decomposition& decomposition, const PoleTolerance& tolerance,
                                bool observer) {
    return std::string("a rank was too close to call: ") +
           (observer ? "observability" : "controllability") + " counts " +
           counted(length(poles), "pole") + " of A as fixed (" +
           fixed_poles_text(poles, decomposition, tolerance) +
           "), to within the rounding of the plant's largest entries. "
           "This gain moves every pole as asked, but relies on the small entries being exact; give "
           "tol to refuse such a gain";
}

}  // namespace polewright::detail
