// Every threshold that decides what is tried, which gain wins and what is warned of. The comparison
// that uses them is `Candidates::beats`, and docs/rules.md has them as a table.
#pragma once

#include "polewright/matrix.hpp"

namespace polewright::detail {

// When a request is met

/// The relative error allowed to a pole, or to the mean of a repeated one: less than a plant is
/// ever known to.
constexpr double allowed_miss = 0.01;
/// The same for one copy of a repeated pole, which even the exact gain scatters once it is rounded.
constexpr double allowed_scatter = 0.10;
/// Rounding scatters a Jordan block of this order by several percent, however well it is
/// conditioned. No such request is sound, so its copies get only `allowed_miss`.
constexpr Index unsound_multiplicity = 10;
/// Requested poles that are this close, relatively, are copies of one.
constexpr double same_cluster = 1e-6;
/// How far rounding scatters a double pole at zero. A pole that small has no size of its own.
constexpr double nearly_zero = 1.5e-8;
/// Two computations do not agree by chance, so poles this near the request are not computed again.
constexpr double undoubted_error = 1e-6;
/// A relative error in the gain that is smaller than this must not make I + K D singular.
constexpr double least_posedness = 0.003;
/// A pole that is inside a region by less than this share of the plant's rate is on its edge.
constexpr double least_margin = 1e-6;

// Which of two gains is better

/// The factor in size or accuracy that displaces an earlier gain. Good conditioning can cost a
/// hundred times the least gain, and be worth it.
constexpr double far_better = 300;
/// The same for fragility, and for the accuracy of a gain that only corrects another.
constexpr double clearly_better = 10;
/// No pole error below this is worth a larger gain.
constexpr double tolerable_error = 5e-7;
/// Pole errors below this count as equal.
constexpr double negligible_error = 1e-10;
/// A pole error above this is more than rounding, and may come from solving with E.
constexpr double rounding_error = 1e-12;

// What is tried

/// An entry of the balanced plant that is this small beside the slowest pole may be an error, such
/// as sampling leaves for a zero.
constexpr double tiny_entry = 1e-7;
/// How much smaller a gain that does without such entries must be, to be worth proposing.
constexpr double cautious_saving = 5;
/// Using a link this weak, beside the others, costs a hundredfold gain.
constexpr double costly_link = 1e-2;
/// The eigenvector search keeps n^2 m doubles. Unless it is asked for, it stays within a gigabyte.
constexpr Index most_search_entries = Index{1} << 27;
/// Up to this order a search is cheap enough to run before controllability is known.
constexpr Index largest_hopeful_order = 64;
/// Further solutions of output feedback are seldom more accurate than the first few.
constexpr Index enough_solutions = 5;
/// The same for gains that reach a region, but not provably.
constexpr Index enough_arrivals = 10;
/// The same for a set of plants, where a proof that fails can take seconds.
constexpr Index enough_set_arrivals = 5;
/// So many starts for a set place poles, on circles that grow to 64 times the plant's rate.
constexpr Index placed_starts = 12;
/// The search for the fastest decay ends after so many descents in a row that gain nothing.
constexpr Index enough_stalls = 30;

// Schedules

/// Interpolating over steps of a few percent errs by some 0.02%, and this fragility makes 1% of it.
constexpr double fragility_to_interpolate = 50;
/// A step this large, beside the larger gain, is a jump unless interpolation bridges it.
constexpr double largest_step = 0.5;

}  // namespace polewright::detail
