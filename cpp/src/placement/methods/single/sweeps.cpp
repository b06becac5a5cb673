#include "placement/methods/single/sweeps.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

Sweeps::Sweeps(const ControllerForm& form)
    : rotations_(form.order() * (form.order() - 1), form.extended()),
      work_((3 * form.system().stride) +
                (form.order() > kernels::unblocked_order ? kernels::sweep_scratch : 0),
            form.extended()),
      sines_(form.order()) {}

Outcome Sweeps::run(const PreparedPair& pair, const PlaceOptions& options, double* gain) {
    if (pair.form.order() == 0) return Outcome::sound;
    work_.clear();
    kernels::Sweep job{};
    job.system = pair.form.system();
    job.shifts = pair.shifts.data();
    job.shift_count = length(pair.shifts);
    job.explicit_shifts = options.method == Method::explicit_shift;
    job.rotations = rotations_.at(0);
    job.gain = work_.at(0);
    job.sines = sines_.data();
    job.scratch = work_.at(job.system.stride);
    job.poll = kernels::as_poll(options.interrupt);

    const kernels::Routines& routines = pair.form.routines();
    routines.sweep_forward(job);
    const int exponent = routines.sweep_backward(job);
    return pair.finish(job.gain, exponent, job.scratch, options.tol, gain);
}

double Sweeps::bidiagonal_condition() const {
    if (sines_.empty()) return 1;
    const std::vector<double> values =
        lapack::bidiagonal_singular_values(sines_, std::vector<double>(sines_.size(), 1.0));
    return values.back() == 0 ? infinity : values.front() / values.back();
}

}  // namespace polewright::detail
