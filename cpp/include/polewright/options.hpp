/// \file
/// What the options of several functions have in common.
#pragma once

#include <cstddef>
#include <functional>

namespace polewright {

/// Larger systems are refused before anything is allocated.
constexpr std::ptrdiff_t max_order = 20000;

/// The same for `place_subspace`, which holds only a few columns of that length.
constexpr std::ptrdiff_t max_sparse_order = 20'000'000;

/// Called often during a long computation, on the calling thread. Throw from it to stop the call.
using Interrupt = std::function<void()>;

}  // namespace polewright
