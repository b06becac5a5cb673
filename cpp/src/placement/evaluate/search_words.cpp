// What the warnings and errors of the searches among gains say.
#include "core/matching.hpp"
#include "core/text.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/problem/regions.hpp"

namespace polewright::detail {
namespace {

std::string missed_poles(double miss, Index count, Index free) {
    const std::string start = "places the poles; the best misses one by " + percent(miss) + ". ";
    const std::string entries = "The gain has " + std::to_string(free) +
                                (free == 1 ? " free entry" : " free entries") + " for " +
                                counted(count, "pole");
    if (free < count) {
        return start + entries +
               ", and with fewer entries than poles almost no request can be met; ask for "
               "fewer poles, or use place_in_region";
    }
    return start +
           (free == count ? entries + ", and then there may be no real solution. "
                          : "That does not show that there is none. ") +
           "Try poles nearer those of A, another seed or more evaluations in place_output, or "
           "place_in_region";
}

std::string missed_regions(const std::string& worst, Index movable, const OutputModel& model) {
    const std::string start =
        "brings every pole into the region; the best leaves one at " + worst + ". ";
    if (model.reader)
        return start +
               "Such a gain exists, but its poles are too sensitive for double precision; widen "
               "the region";
    const Index free = model.plant.free_entries();
    return start +
           (free < movable
                ? "The gain has fewer free entries than there are poles, " + std::to_string(free) +
                      " for " + std::to_string(movable) + ", so there"
                : "There") +
           " may be none; try another seed, more evaluations, a wider region, or an observer";
}

}  // namespace

std::string describe(const FixedModes& fixed, const Problem& problem, TimeBase time) {
    const PoleTolerance tolerance(problem.a, time, problem.options.interrupt);
    std::string text;
    const auto add = [&](const std::vector<Complex>& poles, const char* cause) {
        if (poles.empty()) return;
        const bool one = poles.size() == 1;
        text += std::string(text.empty() ? "" : ", and ") + (one ? "the pole " : "the poles ") +
                to_text(poles, tolerance.digits(poles)) + (one ? " of A is " : " of A are ") +
                cause;
    };
    add(fixed.uncontrollable, problem.observer ? "unobservable" : "uncontrollable");
    add(fixed.unobservable, "unobservable");
    add(fixed.by_pattern, "fixed by the pattern");
    return text;
}

UncontrollableError fixed_outside(const FixedModes& fixed, const Problem& problem,
                                  const std::vector<Complex>& poles, const std::string& prefix) {
    std::vector<Complex> inside;
    for (const Complex pole : fixed.all()) {
        if (!has_pole_outside({pole}, problem.regions)) inside.push_back(pole);
    }
    return {prefix + describe(fixed.without(inside), problem, {problem.options.discrete, poles}) +
                ", and not inside the region",
            fixed.all()};
}

void add_unstable_poles(std::string& warning, const std::vector<Complex>& free_poles, Grade grade,
                        const FixedModes& fixed, const Evaluator& evaluator) {
    const TimeBase time = evaluator.target.time;
    const std::vector<Region> regions = evaluator.problem.free_regions(time.discrete);
    std::vector<Complex> outside;
    std::copy_if(free_poles.begin(), free_poles.end(), std::back_inserter(outside),
                 [&](Complex z) { return has_pole_outside({z}, regions); });
    if (outside.empty()) return;
    const bool is_stable = std::all_of(outside.begin(), outside.end(), [&](Complex z) {
        return stability_depth(z, time.discrete) > 16 * epsilon * std::abs(z);
    });
    add_reason(warning, std::string("the poles are placed, but ") +
                            (is_stable ? "outside the region the closed loop also has "
                                       : "the closed loop is not stable: it also has ") +
                            to_text(outside, time.discrete ? 9 : 6) +
                            (grade >= Grade::unstable
                                 ? ", and the search found no gain that avoids that"
                                 : ", since " + describe(fixed, evaluator.problem, time)));
}

SearchError search_error(const Evaluation& found, const Matrix& gain, const Evaluator& evaluator,
                         const OutputModel& model, Index evaluations) {
    const Problem& problem = evaluator.problem;
    const std::vector<Complex> poles = joined(found.score.poles, found.score.free_poles);
    const Index fixed = length(model.fixed.all());
    std::string message =
        "the search ended after " + counted(evaluations, "evaluation") + " with no gain that ";
    if (problem.regions.empty()) {
        message += missed_poles(found.score.miss, length(found.score.poles) - fixed,
                                model.plant.free_entries());
    } else {
        const Complex worst =
            *std::min_element(poles.begin(), poles.end(), [&](Complex x, Complex y) {
                return depth_in(problem.regions, x) < depth_in(problem.regions, y);
            });
        const bool discrete = TimeBase(problem.options.discrete, poles).discrete;
        message += missed_regions(to_text(worst, discrete ? 9 : 6), problem.order() - fixed, model);
    }
    return {message, problem.observer ? Matrix(gain.view().transposed()) : gain, poles};
}

}  // namespace polewright::detail
