#include "placement/judge/words.hpp"

#include "core/text.hpp"
#include "lapack/lapack.hpp"
#include "placement/problem/fixed_poles.hpp"
#include "placement/problem/modes.hpp"

namespace polewright::detail {
namespace {

/// With six digits of its `scale`, and nothing of what is rounding beside it.
std::string pole_text(Complex pole, double scale) {
    const double ratio = std::clamp(std::abs(pole) / scale, 1.0, 1e10);
    return to_text(without_dust(pole, 1e-13 * scale), 6 + static_cast<int>(std::log10(ratio)));
}

std::string fixed_poles_text(std::vector<Complex> poles, const Decomposition& verdict,
                             const Resolution& resolution) {
    for (Complex& pole : poles) pole = without_dust(pole, verdict.uncertainty(pole));
    return to_text(poles, resolution.digits(poles));
}

/// A pole of A that the request moves although the inputs, or outputs, barely touch it.
std::optional<Complex> find_weak_mode(const Loop& loop, const Target& target,
                                      const Interrupt& interrupt) {
    Matrix a(loop.observer ? loop.a.transposed() : loop.a);
    Matrix b(loop.observer ? loop.right.transposed() : loop.left);
    const int time =
        balance(a, b, {}, interrupt, first_touch_for_modes(a, target.poles, interrupt)).time;
    const Index n = a.rows();
    Matrix transposed(a.view().transposed());
    Matrix vectors(n, n);
    const std::vector<Complex> poles = lapack::eigenvalues(transposed, vectors);
    Matrix reach = lapack::product(b.view().transposed(), vectors);
    const Resolution resolution(loop.a, target.time, interrupt);
    double weakest = 1e-6;
    std::optional<Complex> found;
    for (Index k = 0, width = 0; k < n; k += width) {
        width = poles[k].imag() == 0 ? 1 : 2;
        const double size = frobenius_norm(Block(reach).part(0, k, b.cols(), width));
        const Complex pole = scale_binary(without_dust(poles[k], 16 * epsilon), time);
        if (size >= weakest || missing_poles(target.poles, {pole}, resolution).empty()) continue;
        weakest = size;
        found = pole;
    }
    return found;
}

std::string advise_on_sensitivity(const Loop& loop, const Target& target,
                                  const Interrupt& interrupt) {
    if (const std::optional<Complex> pole = find_weak_mode(loop, target, interrupt)) {
        const std::vector<Complex> poles{*pole};
        return std::string(loop.observer ? "The outputs barely reveal"
                                         : "The inputs barely reach") +
               " the pole " +
               to_text(poles, Resolution(loop.a, target.time, interrupt).digits(poles)) +
               " of A; try leaving it where it is";
    }
    return std::string(
               "That happens when many poles move far or close together; try moving fewer of "
               "them") +
           (loop.observer ? "" : ", with place_partial") + ", or moving them less";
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

std::string explain_scatter(const Cluster& cluster, const Target& target, const std::string& verb) {
    const std::string k = std::to_string(cluster.size);
    return "the pole " + pole_text(target.poles[cluster.first], target.scales[cluster.first]) +
           " is repeated " + k + " times, and " + verb + " around it by up to " +
           percent(cluster.scatter) +
           ", though their mean is right. A repeated pole forms a Jordan block, which a rounding "
           "error of size e splits by about e^(1/" +
           k + ") even when the gain is exact; distinct poles scatter less";
}

std::string explain(const Finding& found, const Loop& loop, const Target& target,
                    const Placement* source, const Interrupt& interrupt) {
    const std::string rounding =
        std::string("rounding one entry of A, ") + (loop.observer ? "C" : "B") + " or the gain";
    const bool is_fragile = found.grade == Grade::fragile;
    const Cluster& cluster = is_fragile ? found.shaken->worst : found.score.worst;
    const double scale = target.scales[cluster.first];
    const std::string pole = pole_text(target.poles[cluster.first], scale);
    if (cluster.severity <= 1) {
        const Index i = *found.score.unstable;
        return "the pole " + pole_text(target.poles[i], target.scales[i] / 1000) +
               " was requested, but the closed loop has " +
               pole_text(found.score.poles[i], target.scales[i] / 1000) +
               ", which is near it but unstable in " +
               (found.score.unstable_in_steps ? "discrete" : "continuous") +
               " time; request it farther from the edge, if feedback can move it";
    }
    if (cluster.miss <= allowed_miss) {
        return (found.score.unstable ? "the closed loop is unstable: " : "") +
               explain_scatter(cluster, target,
                               is_fragile ? rounding + " can scatter the achieved poles"
                                          : "the achieved poles scatter");
    }
    if (is_fragile) {
        return "the gain meets the poles, but " + rounding +
               " can ruin the loop: changes in last " + "digits moved the pole " + pole + " by " +
               percent(cluster.scatter) + ". " + advise_on_sensitivity(loop, target, interrupt);
    }

    const std::string fault = "the pole " + pole + " was requested, but the closed loop has " +
                              pole_text(cluster.farthest, scale) + ", which is " +
                              percent(cluster.scatter) + " away. ";
    const std::vector<Complex> shaken = shake(loop, target, interrupt).poles;
    double moved = 0;
    for (Index i = 0; i < length(shaken); ++i)
        moved = std::max(moved, std::abs(shaken[i] - found.score.poles[i]) / target.scales[i]);
    if (moved < std::min(cluster.scatter, 1.0) / 100) return fault + advise_on_method(source);
    return fault + "The loop is so sensitive that " + rounding + " moves its poles" +
           (found.is_accurate ? "" : ", and at this order the check's own rounding does too") +
           ". " + advise_on_sensitivity(loop, target, interrupt);
}

}  // namespace

Diagnostics report(Finding found, const Loop& loop, const Target& target, const Placement* source,
                   const Interrupt& interrupt) {
    std::string warning;
    if (found.grade != Grade::met) warning = explain(found, loop, target, source, interrupt);
    Diagnostics result = diagnostics_of(std::move(found));
    result.warning = std::move(warning);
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
    const std::vector<Complex> stuck = unstable(left_out);
    if (!stuck.empty() && asked.empty()) {
        add_reason(warning, "the closed loop is unstable: it keeps " + to_text(stuck, 9) +
                                ", which no gain moves; to accept that, include it in poles");
    }
}

UncontrollableError refusal(const std::vector<Complex>& requested,
                            const std::vector<Complex>& fixed, const Decomposition& verdict,
                            const Resolution& resolution, bool observer) {
    const std::string poles = fixed_poles_text(fixed, verdict, resolution);
    const std::string doubt = verdict.is_structural() ? "" : " (to within tol)";
    const bool one = fixed.size() == 1;
    std::string message =
        observer ? "the pair (A, C) is not observable" + doubt + ": no observer can move " + poles +
                       ", which poles must therefore include"
                 : std::string("feedback cannot move the ") + (one ? "pole " : "poles ") + poles +
                       " of A" + doubt + ", so poles must include " + (one ? "it" : "them");
    message += ", or be " + counted(length(fixed), "value") + " shorter";
    const std::vector<Complex> missing = missing_poles(requested, fixed, resolution);
    if (!missing.empty() && missing.size() < fixed.size())
        message += "; it lacks " + fixed_poles_text(missing, verdict, resolution);
    return {message, verdict.fixed_poles()};
}

InputError wrong_count(Index count, const Decomposition& verdict, const Resolution& resolution) {
    const Index n = verdict.basis.rows();
    std::string message = "poles must hold " + counted(n, "value") + ", one for each state, ";
    if (verdict.dimension() < n) {
        message += "or " + std::to_string(verdict.dimension()) + " without the fixed " +
                   fixed_poles_text(verdict.fixed_poles(), verdict, resolution) + ", ";
    }
    return InputError{message + "but holds " + std::to_string(count)};
}

}  // namespace polewright::detail
