#include "placement/small.hpp"

#include "controllability/decomposition.hpp"
#include "placement/judge/allowances.hpp"
#include "placement/single/lanes.hpp"

namespace polewright::detail {
namespace {

/// Whether it has a gain, and the diagnostics if they are settled.
std::pair<bool, std::optional<Diagnostics>> run_alone(kernels::LaneJob job, MatrixView a,
                                                      MatrixView b,
                                                      const std::vector<Complex>& poles,
                                                      const std::vector<Shift>& shifts,
                                                      TimeBase time, double* gain) {
    kernels::LaneRequest request{};
    fill_lane_request(shifts, request);
    if (job.checks) set_allowances(poles, time, request);
    job.checks = request.fastest_plant > 0;
    std::array<Shift, kernels::largest_lane_order> found{};
    kernels::LaneMember member = lane_member(a, b, request, gain);
    member.poles = found.data();
    run_lanes(job, &member, 1);
    if (!member.is_settled) return {member.is_placed, std::nullopt};
    Diagnostics diagnostics;
    diagnostics.poles = in_requested_order(poles, request, found.data());
    diagnostics.pole_error = member.pole_error;
    return {member.is_placed, std::move(diagnostics)};
}

}  // namespace

std::optional<Proposal> place_small(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                                    const std::vector<Shift>& shifts, TimeBase time,
                                    const PlaceOptions& options) {
    const std::optional<kernels::LaneJob> job = lane_job(a.rows(), b.cols(), options);
    if (!job) return {};
    Proposal proposal;
    proposal.unique = true;
    Placement& result = proposal.placement;
    result.gain = Matrix(1, a.rows());
    result.method = Method::implicit_shift;
    result.precision = job->extended ? Precision::extended : Precision::double_precision;
    auto [is_placed, diagnostics] = run_alone(*job, a, b, poles, shifts, time, result.gain.data());
    if (!is_placed) return {};
    result.diagnostics = std::move(diagnostics);
    return proposal;
}

std::optional<Diagnostics> check_small(const Loop& loop, const std::vector<Complex>& poles,
                                       TimeBase time) {
    if (!fits_a_lane(loop.a.rows(), loop.left.cols())) return {};
    Matrix gain(loop.right);
    const kernels::LaneJob job{loop.a.rows(), true, false, true, suspicion_threshold({})};
    return run_alone(job, loop.a, loop.left, poles, as_shifts(poles), time, gain.data()).second;
}

}  // namespace polewright::detail
