#include "placement/neighbour.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "placement/driver.hpp"
#include "placement/judge/fragility.hpp"
#include "placement/multi/multi_input.hpp"
#include "placement/search/state_walk.hpp"

namespace polewright::detail {
namespace {

/// Interpolating over steps of a few percent errs by some 0.02%, and this makes 1% of that.
constexpr double fragility_to_interpolate = 50;

Matrix loop_of(MatrixView a, MatrixView b, MatrixView gain) {
    Matrix closed(a);
    lapack::multiply(-1, Matrix(b), gain, 1, closed);
    return closed;
}

}  // namespace

/// The least change of gain gives the flattest table. But step by step it lets the eigenvectors
/// close up, until the loop cannot bear interpolation; keeping them instead does not.
std::optional<Placement> follow_neighbour(const Task& task, const std::vector<Complex>& poles,
                                          const Neighbour& neighbour, Heritage& heritage) {
    const Interrupt& interrupt = task.options.interrupt;
    const TimeBase time(task.options.discrete, poles);
    const Balanced pair(task.a, task.b, pair_conjugates(poles), task.options, Units::balanced);
    const auto accepted = [&](std::optional<Proposal> proposal) -> std::optional<Placement> {
        if (!proposal) return {};
        proposal->doubtful = true;
        Contest contest(task, poles, time);
        contest.enter(std::move(*proposal));
        if (contest.wants_accuracy()) return {};
        return conclude(contest, {}, poles, {}, time);
    };
    const bool are_distinct = !has_repeated_pole(pair.shifts) && pair.rank() > 0;
    const auto by_vectors = [&]() -> std::optional<Placement> {
        try {
            if (are_distinct)
                return accepted(propose_like_loop(
                    pair, loop_of(neighbour.a, neighbour.b, neighbour.gain), interrupt));
        } catch (const ConvergenceError&) {  // NOLINT(bugprone-empty-catch): the walk has its turn
        } catch (const ResultOverflowError&) {  // NOLINT(bugprone-empty-catch)
        }
        return {};
    };
    const bool has_tried_vectors = heritage.follows_vectors;
    if (auto placed = has_tried_vectors ? by_vectors() : std::nullopt) return placed;

    heritage.widths.resize(poles.size(), 1);
    StateWalk walk(pair, interrupt);
    std::optional<Proposal> least = walk.reach(neighbour.gain, heritage.widths, GainSurface::brisk);
    const bool is_brisk = least.has_value();
    if (!is_brisk) {
        Matrix change = loop_of(task.a, task.b, neighbour.gain);
        add_multiple(-1, loop_of(neighbour.a, neighbour.b, neighbour.gain), change);
        least = walk.follow(neighbour.gain, std::move(change), heritage.widths);
    }
    const double before = std::exchange(heritage.fragility, 0);
    bool is_sound = least.has_value();
    if (least && are_distinct) {
        heritage.fragility =
            fragility_of({task.a, task.b, least->placement.gain}, poles, time, interrupt);
        is_sound = heritage.fragility <= fragility_to_interpolate ||
                   heritage.fragility <=
                       (before > 0 ? before
                                   : fragility_of({neighbour.a, neighbour.b, neighbour.gain},
                                                  neighbour.poles, time, interrupt));
    }
    const auto step_to = [&](Matrix gain) {
        add_multiple(-1, neighbour.gain, gain);
        return size_of(gain);
    };
    std::optional<Placement> placed =
        (is_sound && is_brisk) || has_tried_vectors ? std::nullopt : by_vectors();
    // Where Newton's method needs help, the eigenvectors are the quicker way if they are no longer.
    heritage.follows_vectors =
        placed && !(is_sound && step_to(placed->gain) > 1.5 * step_to(least->placement.gain));
    if (heritage.follows_vectors) return placed;
    std::optional<Placement> walked = accepted(std::move(least));
    return walked ? walked : placed;
}

}  // namespace polewright::detail
