#include "placement/methods/single/lanes.hpp"

#include "controllability/decomposition.hpp"
#include "core/validate.hpp"
#include "kernels/dispatch.hpp"

namespace polewright::detail {

std::optional<kernels::LaneJob> lane_job(Index order, Index inputs, const PlaceOptions& options) {
    const bool is_implicit =
        options.method == Method::automatic || options.method == Method::implicit_shift;
    if (!fits_a_lane(order, inputs) || !is_implicit || options.sensitivity || is_guided(options))
        return {};
    return kernels::LaneJob{order, options.precision != Precision::double_precision, true,
                            options.check, suspicion_threshold(options.tol)};
}

void fill_lane_request(const std::vector<Shift>& shifts, kernels::LaneRequest& request) {
    request.shift_count = length(shifts);
    std::copy(shifts.begin(), shifts.end(), request.shifts);
}

void run_lanes(const kernels::LaneJob& job, kernels::LaneMember* members, Index count) {
    (count == 1 ? kernels::narrow_build() : kernels::build()).place_in_lanes(job, members, count);
}

}  // namespace polewright::detail
