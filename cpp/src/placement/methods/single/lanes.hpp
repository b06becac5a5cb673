// Small single-input systems, through the kernels that take one in each vector lane. A lone system
// goes the same way, so that it has the same gain in a batch as on its own.
#pragma once

#include "placement/problem/request.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

inline bool fits_a_lane(Index order, Index inputs) {
    return inputs == 1 && order >= 2 && order <= kernels::largest_lane_order;
}

/// Empty if the options ask for something else.
std::optional<kernels::LaneJob> lane_job(Index order, Index inputs, const PlaceOptions& options);

/// Without the evaluator's allowances.
void fill_lane_request(const std::vector<Shift>& shifts, kernels::LaneRequest& request);

inline kernels::LaneMember lane_member(MatrixView a, MatrixView b,
                                       const kernels::LaneRequest& request, double* gain) {
    return {a.data(), a.row_stride(), a.col_stride(), b.data(), b.row_stride(),
            &request, gain,           nullptr,        0,        false,
            false};
}

void run_lanes(const kernels::LaneJob& job, kernels::LaneMember* members, Index count);

}  // namespace polewright::detail
