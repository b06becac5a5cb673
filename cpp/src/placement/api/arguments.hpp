// What the entry points share with each other and with the bindings.
#pragma once

#include "placement/problem/problem.hpp"
#include "polewright/batch.hpp"

namespace polewright::detail {

/// The options of any call, for a gain of `inputs` rows and `order` columns before an observer's is
/// transposed, and `count` poles. It refuses by name the combinations that have no method.
void require_options_for(const PlaceOptions& options, Index order, Index inputs, Index count,
                         bool observer = false);

/// `place_subspace`, for those of the subspace's modes that `selection` means, or else for all.
/// `units` are as in `on_subspace`.
Placement place_on_subspace(const LeftSubspace& space, MatrixView b,
                            const std::vector<Complex>& poles, ModeSelection selection,
                            PlaceOptions options, MatrixView units);

// Batches and schedules

/// What the user fills in, which is not yet a `detail::Problem`.
using Member = polewright::Problem;

void require_batch(BatchShape shape, const std::function<void(Index, Member&)>& member,
                   const PlaceOptions& options);
void require_member(BatchShape shape, const Member& plant);

BatchPlacement empty_batch(BatchShape shape, bool checked);

/// These leave `reasons` alone, so threads may call them for different members.
void store_gain(Index k, MatrixView gain, BatchPlacement& result);
void store_member(Index k, const Placement& placed, BatchPlacement& result);
void store_failure(Index k, BatchPlacement& result);

}  // namespace polewright::detail
