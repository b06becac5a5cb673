#include "placement/methods/single/prepared_pair.hpp"

#include "controllability/decomposition.hpp"

namespace polewright::detail {

void PreparedPair::reserve() {
    memory_.reserve(form.order());
    shifts.reserve(form.order());
    poles_.reserve(form.order());
    reserved_ = true;
}

bool PreparedPair::prepare(MatrixView a, MatrixView b, const std::vector<Shift>& request,
                           const PlaceOptions& options, bool may_use_lapack) {
    const Interrupt& interrupt = options.interrupt;
    shifts = request;
    list_poles(shifts, poles_);
    form.load(a, b);
    // Double-double has digits to spare, and the solves report the poles that they were given.
    if (!form.extended() && !runs_shifted_solves(options.method))
        remove_center(form.a(), shifts, poles_);
    balance(form.a(), form.b(), poles_, interrupt, Balancing::firm, memory_, scaling);
    if (!reserved_) memory_ = {};  // bad units can have made it 2 n^2 long
    norm_ = frobenius_norm(form.a());
    norm_ *= make_room_for_poles(form.a(), shifts, scaling);
    form.reduce(interrupt, may_use_lapack);
    weakest_link_ = form.weakest_link();
    return weakest_link_ > 0;
}

bool PreparedPair::has_weak_link(std::optional<double> tol) const {
    return weakest_link_ < suspicion_threshold(tol) * norm_;
}

Outcome PreparedPair::finish(kernels::Array reduced, int exponent, kernels::Array scratch,
                             std::optional<double> tol, double* gain) const {
    form.routines().apply_reflectors(form.system(), reduced, scratch);
    double largest = 0;
    for (Index j = 0; j < form.order(); ++j) {
        gain[j] = scaling.undo_gain(reduced.high[j], 0, j, exponent);
        if (!std::isfinite(gain[j])) return Outcome::failed;
        largest = std::max(largest, std::abs(reduced.high[j]));
    }
    const double weak = suspicion_threshold(tol);
    const bool suspect =
        has_weak_link(tol) || scale_binary(largest, exponent) * weak > std::max(norm_, 1.0);
    return suspect && tol != 0.0 ? Outcome::suspect : Outcome::sound;
}

}  // namespace polewright::detail
