// Spreads independent pieces of work over threads.
#pragma once

#include <functional>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// Those that the process may run on, and no more than its CPU quota pays for.
Index usable_cores();

/// `asked`, or one for each usable core if that is zero; at least one, and no more than `useful`.
Index worker_count(Index asked, Index useful);

/// Does piece `index` on the thread numbered `worker`, calling `interrupt` now and then.
using Piece = std::function<void(Index worker, Index index, const Interrupt& interrupt)>;

/// The calling thread is worker 0, and the only one on which `interrupt` runs. The first exception
/// from any thread stops the others and is thrown again here. If a thread cannot be started, the
/// others do its share.
void for_each_piece(Index count, Index workers, const Interrupt& interrupt, const Piece& piece);

}  // namespace polewright::detail
