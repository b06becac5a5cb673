// Pole placement through one input.
#pragma once

#include "placement/problem/proposal.hpp"
#include "placement/problem/request.hpp"

namespace polewright::detail {

inline Precision single_input_precision(Precision asked, Index order) {
    constexpr Index largest_extended_order = 64;
    if (asked != Precision::automatic) return asked;
    return order <= largest_extended_order ? Precision::extended : Precision::double_precision;
}

/// For valid arguments, and a `b` with at most one column. Empty if the reduction finds a mode cut
/// off, or the gain overflows. `with_hint` asks for what will speed up the check.
std::optional<Proposal> propose_for_one_input(MatrixView a, MatrixView b,
                                              const std::vector<Shift>& shifts,
                                              const PlaceOptions& options, bool with_hint = false);

/// The same for a B whose columns are multiples of one. It places through the longest, and shares
/// the gain out.
std::optional<Proposal> propose_for_parallel_inputs(MatrixView a, MatrixView b,
                                                    const std::vector<Shift>& shifts,
                                                    const PlaceOptions& options);

}  // namespace polewright::detail
