#include "placement/sweeps.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

SweptGain sweep(const ControllerForm& form, const std::vector<Shift>& shifts, bool explicit_shifts,
                const Interrupt& interrupt) {
    const Index order = form.order();
    SweptGain result{std::vector<double>(order), 0, std::vector<double>(order)};
    if (order == 0) return result;

    const Index stride = form.system().stride;
    const Storage rotations(order * (order - 1), form.extended());
    const Storage work(
        (3 * stride) + (order > kernels::unblocked_order ? kernels::sweep_scratch : 0),
        form.extended());
    work.clear();
    kernels::Sweep job{};
    job.system = form.system();

    job.shifts = shifts.data();
    job.shift_count = length(shifts);
    job.explicit_shifts = explicit_shifts;
    job.rotations = rotations.at(0);
    job.gain = work.at(0);
    job.sines = result.sines.data();
    job.scratch = work.at(stride);
    job.poll = kernels::as_poll(interrupt);

    const kernels::Routines& run = kernels::routines(form.extended());
    run.sweep_forward(job);
    result.exponent = run.sweep_backward(job);
    run.apply_reflectors(job.system, job.gain, job.scratch);
    std::copy_n(job.gain.high, form.order(), result.gain.begin());
    return result;
}

double bidiagonal_condition(const std::vector<double>& sines) {
    if (sines.empty()) return 1;
    const std::vector<double> values =
        lapack::bidiagonal_singular_values(sines, std::vector<double>(sines.size(), 1.0));
    return values.back() == 0 ? infinity : values.front() / values.back();
}

}  // namespace polewright::detail
