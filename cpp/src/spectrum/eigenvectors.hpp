// The closed loop's eigenvectors and their conditioning.
#pragma once

#include "core/block.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Fills the eigenvectors and their condition in `result`, whose poles are `values` in the `order`
/// given. `vectors` are LAPACK's, and are destroyed. `clusters` lists the repetitions of each pole.
void describe_eigenvectors(Block vectors, const std::vector<Complex>& values,
                           const std::vector<Index>& order,
                           const std::vector<std::vector<Index>>& clusters,
                           const std::vector<double>& scales, Diagnostics& result);

}  // namespace polewright::detail
