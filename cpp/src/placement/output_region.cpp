// The driver for feedback that keeps the poles inside some regions.
#include "core/matching.hpp"
#include "core/text.hpp"
#include "placement/output_search.hpp"

namespace polewright::detail {
namespace {

/// Best first.
enum Standing : std::uint8_t { proved_inside, barely_inside, seen_inside, not_inside };

}  // namespace

OutputSearch::Candidate OutputSearch::judge_regions(Matrix gain,
                                                    const std::vector<Region>& regions) const {
    Candidate result{std::move(gain), {}, {not_inside, infinity}};
    try {
        const Matrix on_states = gain_on_states(given_, result.gain);
        const auto look = [&](bool is_delicate) {
            result.poles = poles_of({a_, b_, on_states}, is_delicate, options_.interrupt);
            result.rank.second = -infinity;
            for (const Complex pole : result.poles)
                result.rank.second = std::max(result.rank.second, -depth_in(regions, pole));
            return result.rank.second < 0;
        };
        if (!look(false)) return result;
        if (is_proved_inside(given_, result.gain, regions, options_.interrupt)) {
            const std::vector<Complex> moved = without_nearest(result.poles, stuck_.all());
            const bool is_bare = std::any_of(moved.begin(), moved.end(), [&](Complex pole) {
                return depth_in(regions, pole) < least_margin_;
            });
            result.rank.first = is_bare ? barely_inside : proved_inside;
        } else if (look(true)) {
            result.rank.first = seen_inside;
        }
    } catch (const ResultOverflowError&) {
        result.rank.second = infinity;
    }
    return result;
}

Placement OutputSearch::for_regions(const std::vector<Region>& regions) {
    const bool has_interval = !real_interval(regions).is_empty();
    if (a_.rows() > 0 && !has_interval && are_convex(regions)) {
        throw NoSolutionError(
            "region holds no real point and no conjugate pair, so the poles of a real loop cannot "
            "lie in it");
    }
    std::optional<Candidate> best = judge_regions(center_, regions);
    const auto time_of = [&] { return TimeBase(options_.discrete, best->poles); };
    if (best->rank.second == infinity)
        throw ResultOverflowError("the closed loop is too large for double precision");
    if (best->rank.first != proved_inside) {
        std::vector<Complex> inside;
        for (const Complex pole : stuck_.all()) {
            if (depth_in(regions, pole) > 16 * epsilon * std::abs(pole)) inside.push_back(pole);
        }
        const StuckPoles outside = stuck_.without(inside);
        if (!outside.all().empty())
            throw UncontrollableError(describe(outside, time_of()) + ", and not inside the region",
                                      stuck_.all());
    }

    if (best->rank.first != proved_inside && length(stuck_.all()) < a_.rows()) {
        OutputWalk walk(plant_, {}, stuck_.by_pattern, regions, budget_, options_.interrupt);
        const Matrix center = plant_.from_user(center_);
        const std::vector<Complex> own = without_nearest(best->poles, stuck_.all());
        least_margin_ = 1e-6 * walk.rate();
        Index arrivals = 0;
        const auto go_from = [&](Matrix gain) {
            const bool is_inside = walk.push_inside(gain);
            if (is_inside) {
                ++arrivals;
                Matrix small = gain;
                walk.shrink(small, center);
                keep_better(best, judge_regions(for_user(small), regions));
            }
            if (best->rank.first != proved_inside)
                keep_better(best, judge_regions(for_user(gain), regions));
        };
        if (sees_every_state() && has_interval) {
            for (const auto choose : {mirrored_into, spread_within}) {
                if (best->rank.first == proved_inside) break;
                std::optional<Matrix> placed =
                    through_states(choose(regions, own, walk.rate()), options_.discrete);
                if (!placed) continue;
                go_from(plant_.from_user(*placed));
                if (best->rank.first != proved_inside)
                    keep_better(best, judge_regions(std::move(*placed), regions));
            }
        }
        const auto goes_on = [&] {
            return best->rank.first != proved_inside && budget_.left() > 0 && arrivals < 10;
        };
        for (Index count = 0; goes_on(); ++count) {
            Matrix gain = start(count);
            go_from(gain);
            // With enough freedom to place every pole, a path may lead where descent does not.
            if (!goes_on() || !has_interval || plant_.free_entries() < length(own)) continue;
            const auto choose = count % 2 == 0 ? mirrored_into : spread_within;
            OutputWalk path(plant_, choose(regions, own, walk.rate()), stuck_.by_pattern, regions,
                            budget_, options_.interrupt);
            path.place(gain);
            go_from(std::move(gain));
        }
    }

    if (best->rank.first == not_inside) {
        const Complex worst = *std::min_element(
            best->poles.begin(), best->poles.end(),
            [&](Complex x, Complex y) { return depth_in(regions, x) < depth_in(regions, y); });
        const Index free = plant_.free_entries();
        const Index movable = a_.rows() - length(stuck_.all());
        std::string message =
            describe_effort() +
            " with no gain that brings every pole into the region; the best leaves one at " +
            to_text(worst, time_of().discrete ? 9 : 6) + ". ";
        if (sees_every_state()) {
            message +=
                "Such a gain exists, but its poles are too sensitive for double precision; widen "
                "the region";
        } else {
            if (free < movable)
                message += "The gain has fewer free entries than there are poles, " +
                           std::to_string(free) + " for " + std::to_string(movable) + ", so there";
            message +=
                std::string(free < movable ? "" : "There") +
                " may be none; try another seed, more evaluations, a wider region, or an observer";
        }
        throw SearchError(message, best->gain, best->poles);
    }
    Placement result = answer(std::move(best->gain), {}, best->poles, time_of());
    result.margin = -best->rank.second;
    if (best->rank.first == barely_inside) {
        result.diagnostics->warning = "the poles are inside the region, but one by only " +
                                      to_text(*result.margin, 2) +
                                      ", and the search found no gain that does better";
    } else if (best->rank.first == seen_inside) {
        result.diagnostics->warning =
            "the computed poles are inside the region, but that could not be proved: rounding the "
            "entries of the loop might move one out. Widen the region, or use more inputs";
    }
    return result;
}

}  // namespace polewright::detail
