// The driver for output feedback that places poles.
#include "core/matching.hpp"
#include "core/text.hpp"
#include "placement/judge/words.hpp"
#include "placement/output_search.hpp"

namespace polewright::detail {
namespace {

/// Best first.
enum Attainment : std::uint8_t { sound, inaccurate, unstable_rest, not_placed };

/// Other solutions are seldom more accurate than the first few.
constexpr Index enough_solutions = 4;

}  // namespace

std::vector<Complex> OutputSearch::movable_request(const std::vector<Complex>& poles, TimeBase time,
                                                   bool is_whole) const {
    const std::vector<Complex> stuck = stuck_.all();
    const Index movable = a_.rows() - length(stuck);
    if (is_whole && length(poles) != a_.rows() && length(poles) != movable) {
        throw InputError(
            "poles must hold " + counted(a_.rows(), "value") + ", one for each state, " +
            (stuck.empty()
                 ? ""
                 : "or " + std::to_string(movable) + " since " + describe(stuck_, time) + ", ") +
            "but holds " + std::to_string(poles.size()));
    }
    if (stuck.empty() || (is_whole && length(poles) == movable)) return poles;
    std::vector<Complex> request = poles;
    const std::vector<Complex> taken =
        take_stuck_poles(request, stuck, Resolution(a_, time, options_.interrupt));
    if (length(request) <= movable) return request;
    const StuckPoles missing = stuck_.without(taken);
    throw UncontrollableError(describe(missing, time) + ", so poles must include " +
                                  (missing.all().size() == 1 ? "it" : "them") + ", or be " +
                                  counted(length(request) - movable, "value") + " shorter",
                              stuck);
}

OutputSearch::Candidate OutputSearch::judge_poles(Matrix gain, const std::vector<Complex>& poles,
                                                  TimeBase time,
                                                  const std::vector<Region>& stable) const {
    Candidate result{std::move(gain), {}, {not_placed, infinity}};
    // What only an infinite gain does through D, a huge one does to rounding.
    if (d_.rows() > 0 &&
        largest_entry(plant_.from_user(result.gain)) * largest_entry(plant_.view().d) > 1e10)
        return result;
    try {
        const Matrix on_states = gain_on_states(given_, result.gain);
        result.poles = poles_of({a_, b_, on_states}, false, options_.interrupt);
    } catch (const ResultOverflowError&) {
        return result;
    }
    const std::vector<Complex> rest = without_nearest(result.poles, poles);
    std::vector<Complex> all = poles;
    all.insert(all.end(), rest.begin(), rest.end());
    const Target target(a_, std::move(all), time, options_.interrupt);
    const double miss = Score(result.poles, target, find_clusters(target), options_.interrupt).miss;
    result.rank = {miss <= 1e-7 ? sound : inaccurate, miss};
    if (miss > allowed_miss) result.rank.first = not_placed;
    if (miss > allowed_miss) return result;
    if (error_to_ill_posed(result.gain) < least_posedness) result.rank = {inaccurate, allowed_miss};
    double violation = -infinity;
    for (const Complex pole : rest)
        violation = std::max(violation, (16 * epsilon * std::abs(pole)) - depth_in(stable, pole));
    if (violation >= 0) result.rank = {unstable_rest, violation};
    return result;
}

Placement OutputSearch::for_poles(const std::vector<Complex>& poles, bool is_whole) {
    const TimeBase time(options_.discrete, poles);
    const std::vector<Complex> request =
        movable_request(as_poles(pair_conjugates(poles)), time, is_whole);
    const std::vector<Region> stable{time.discrete ? Region::unit_disk()
                                                   : Region::left_half_plane()};
    std::vector<Complex> settled = stuck_.all();
    settled.insert(settled.end(), request.begin(), request.end());
    const auto judge = [&](Matrix gain) {
        return judge_poles(std::move(gain), settled, time, stable);
    };
    const bool is_full = length(settled) == a_.rows();

    std::optional<Candidate> best = judge(center_);
    const bool will_do = best->rank < std::pair<int, double>(sound, 1e-10);
    std::optional<Matrix> linear;
    if (!will_do && is_full) linear = through_states(request, time.discrete);
    if (!will_do && is_full && !linear) linear = part_by_part(request, time);
    Index solutions = linear ? enough_solutions : 0;
    if (linear && !options_.near_gain) {
        best = judge(std::move(*linear));
    } else if (!will_do && plant_.free_entries() > 0) {
        OutputWalk walk(plant_, request, stuck_.by_pattern, stable, budget_, options_.interrupt);
        const Matrix center = plant_.from_user(center_);
        std::optional<Candidate> solved;
        for (Index count = 0; budget_.left() > 0; ++count) {
            Matrix gain = count == 1 && linear ? plant_.from_user(*linear) : start(count);
            if (!walk.place(gain)) {
                keep_better(best, judge(for_user(gain)));
                continue;
            }
            const bool is_stable = walk.push_inside(gain);
            Matrix small = gain;
            if (is_stable) walk.shrink(small, center);
            Candidate found = judge(for_user(small));
            if (is_stable && found.rank.first != sound) keep_better(solved, judge(for_user(gain)));
            keep_better(solved, std::move(found));
            // A gain at which the equations hold but the poles are far off has made I + K D
            // singular.
            solutions += is_stable && solved->rank.second < 0.5 ? 1 : 0;
            if (solved->rank.first == sound || solutions > enough_solutions) break;
        }
        if (linear && (!solved || solved->rank.first != sound))
            keep_better(solved, judge(std::move(*linear)));
        if (solved) keep_better(best, std::move(*solved));
    }

    if (best->poles.empty() && a_.rows() > 0)
        throw ResultOverflowError("the closed loop is too large for double precision");
    if (best->rank.first == not_placed && solutions == 0) {
        const Index free = plant_.free_entries();
        std::string message = describe_effort() +
                              " with no gain that places the poles; the best misses one by " +
                              percent(best->rank.second) + ". ";
        const std::string entries = "The gain has " + std::to_string(free) +
                                    (free == 1 ? " free entry" : " free entries") + " for " +
                                    counted(length(request), "pole");
        if (free < length(request)) {
            message += entries +
                       ", and with fewer entries than poles almost no request can be met; ask for "
                       "fewer poles, or use place_in_region";
        } else {
            message +=
                (free == length(request) ? entries + ", and then there may be no real solution. "
                                         : "That does not show that there is none. ") +
                "Try poles nearer those of A, another seed or more evaluations in place_output, or "
                "place_in_region";
        }
        throw SearchError(message, observer_ ? Matrix(best->gain.view().transposed()) : best->gain,
                          best->poles);
    }
    Placement result = answer(std::move(best->gain), poles, best->poles, time);
    std::string& warning = result.diagnostics->warning;
    add_remarks(warning, poles, {}, time);
    std::vector<Complex> loose;
    std::vector<Complex> known = without_nearest(best->poles, settled);
    known.insert(known.end(), settled.begin(), settled.end());
    for (const Complex pole : without_nearest(known, poles)) {
        if (depth_in(stable, pole) <= 16 * epsilon * std::abs(pole)) loose.push_back(pole);
    }
    if (!loose.empty()) {
        add_reason(warning,
                   "the poles are placed, but the closed loop is not stable: it also has " +
                       to_text(loose, time.discrete ? 9 : 6) +
                       (best->rank.first == unstable_rest
                            ? ", and the search found no gain that avoids that"
                            : ", since " + describe(stuck_, time)));
    }
    return result;
}

}  // namespace polewright::detail
