#include "placement/solve/small.hpp"

#include "controllability/decomposition.hpp"
#include "placement/evaluate/allowances.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/methods/single/lanes.hpp"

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

std::optional<Proposal> place_small(const Problem& problem) {
    const MatrixView a = problem.a;
    const std::vector<Complex>& poles = problem.poles;
    const std::optional<kernels::LaneJob> job =
        lane_job(a.rows(), problem.b.cols(), problem.options);
    if (!job || length(poles) != a.rows()) return {};
    const TimeBase time(problem.options.discrete, poles);
    Proposal proposal;
    proposal.unique = true;
    Placement& result = proposal.placement;
    result.gain = Matrix(1, a.rows());
    result.method = Method::implicit_shift;
    result.precision = job->extended ? Precision::extended : Precision::double_precision;
    auto [is_placed, diagnostics] =
        run_alone(*job, a, problem.b, poles, pair_conjugates(poles), time, result.gain.data());
    if (!is_placed) return {};
    result.diagnostics = std::move(diagnostics);

    result.discrete = time.discrete;
    return proposal;
}

Diagnostics diagnose_gain(const Problem& problem, MatrixView gain, bool warns) {
    const std::vector<Complex>& poles = problem.poles;
    const TimeBase time(problem.options.discrete, poles);
    if (fits_a_lane(problem.order(), problem.b.cols()) && !problem.options.eigenvector_condition &&
        !problem.e()) {
        Matrix copied(gain);
        const kernels::LaneJob job{problem.order(), true, false, true, suspicion_threshold({})};
        auto found =
            run_alone(job, problem.a, problem.b, poles, as_shifts(poles), time, copied.data())
                .second;
        if (found) return std::move(*found);
    }
    const Evaluator evaluator(problem, poles, time);
    Evaluation found = evaluator.evaluate(gain);
    if (warns) found.vectors.warning = warning_for(found, evaluator, gain, nullptr);
    return std::move(found).diagnostics();
}

}  // namespace polewright::detail
