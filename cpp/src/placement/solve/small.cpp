#include "placement/solve/small.hpp"

#include "controllability/decomposition.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/methods/single/lanes.hpp"

namespace polewright::detail {
namespace {

Index shift_of(Complex pole, const kernels::LaneRequest& request) {
    Index s = 0;
    while (s < request.shift_count && (request.shifts[s].real != pole.real() ||
                                       request.shifts[s].imag != std::abs(pole.imag())))
        ++s;
    return s;
}

/// For poles whose squares are in range, and quicker than std::abs.
double modulus(double real, double imag) {
    return imag == 0 ? std::abs(real) : std::sqrt((real * real) + (imag * imag));
}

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
    diagnostics.poles.reserve(poles.size());
    for (const Complex pole : poles) {
        const auto [real, imag] = found[shift_of(pole, request)];
        diagnostics.poles.emplace_back(real, pole.imag() < 0 ? -imag : imag);
    }
    diagnostics.pole_error = member.pole_error;
    return {member.is_placed, std::move(diagnostics)};
}

}  // namespace

void set_allowances(const std::vector<Complex>& poles, TimeBase time,
                    kernels::LaneRequest& request) {
    const auto n = static_cast<double>(poles.size());
    double least_size = infinity;
    double least_scale = infinity;
    double largest = 0;
    bool is_plain = true;
    for (Index s = 0; s < request.shift_count; ++s) {
        const auto [real, imag] = request.shifts[s];
        const double size = modulus(real, imag);
        const double scale = time.discrete ? std::min(size, modulus(real - 1, imag)) : size;
        double gap = imag == 0 ? infinity : 2 * imag;
        for (Index t = 0; t < request.shift_count; ++t) {
            const kernels::Shift other = request.shifts[t];
            if (t != s) gap = std::min(gap, rough_size({real - other.real, imag - other.imag}));
        }
        double allowed = std::min(allowed_miss / 100 * scale, 1e-3 * gap / n);
        for (const double depth : {-real, 1 - size}) {
            if (depth > 1e-12 * scale) allowed = std::min(allowed, depth / 2);
        }
        request.scales[s] = scale;
        request.allowed[s] = allowed;
        least_size = std::min(least_size, size);
        least_scale = std::min(least_scale, scale);
        largest = std::max(largest, size);
        is_plain = is_plain && !(time.declared && time.discrete && size > 1);
    }
    for (const Complex pole : poles)
        is_plain = is_plain && shift_of(pole, request) < request.shift_count;
    // Beside a much faster pole or plant, a slow pole would count as zero and take another's scale.
    is_plain = is_plain && least_scale > nearly_zero * largest && least_size > 0x1p-500 &&
               largest < 0x1p500;
    request.fastest_plant = is_plain ? least_scale / (4 * n * nearly_zero) : 0;
}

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
