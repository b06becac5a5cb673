// Pole placement through one input.
#pragma once

#include "placement/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

inline Precision single_input_precision(Precision asked, Index order) {
    constexpr Index largest_extended_order = 64;
    if (asked != Precision::automatic) return asked;
    return order <= largest_extended_order ? Precision::extended : Precision::double_precision;
}

/// Everything in a Placement but the request and the diagnostics. The arguments are valid, and `b`
/// has at most one column.
Placement place_single_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             PlaceOptions options);

}  // namespace polewright::detail
