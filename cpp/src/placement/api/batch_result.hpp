// What batches and schedules share: their arguments, and the result that they fill.
#pragma once

#include "polewright/batch.hpp"

namespace polewright::detail {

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
