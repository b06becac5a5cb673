#include "placement/single_input.hpp"

#include "lapack/lapack.hpp"
#include "placement/sweeps.hpp"
#include "reduction/balance.hpp"

namespace polewright::detail {
namespace {

constexpr Index largest_extended_order = 64;

/// Leaves A as it is unless the poles are so much larger that their squares could overflow.
/// Returns the factor applied to it.
double make_room_for_poles(Block a, const std::vector<Shift>& shifts, Scaling& scaling) {
    double largest = 0;
    for (const Shift shift : shifts)
        largest = std::max(largest, rough_size({shift.real, shift.imag}));
    const int excess = largest == 0 ? 0 : exponent_of(largest) - scaling.time - 200;
    if (excess <= 0) return 1;
    scale_binary(a, -excess);
    scaling.time += excess;
    return std::ldexp(1.0, -excess);
}

}  // namespace

Placement place_single_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             const PlaceOptions& options) {
    const Index n = a.rows();
    Placement result;
    result.method = options.method == Method::automatic ? Method::implicit_shift : options.method;
    result.precision = options.precision;
    if (options.precision == Precision::automatic) {
        result.precision =
            n <= largest_extended_order ? Precision::extended : Precision::double_precision;
    }

    ControllerForm form(a, b, result.precision == Precision::extended);
    std::vector<Complex> rates;
    rates.reserve(shifts.size());
    for (const Shift shift : shifts) rates.emplace_back(shift.real, shift.imag);
    Scaling scaling = balance(form.a(), form.b(), rates, options.interrupt);
    double norm = frobenius_norm(form.a());
    norm *= make_room_for_poles(form.a(), shifts, scaling);
    form.reduce(options.interrupt);

    const double tol = options.tol.value_or(static_cast<double>(n) * epsilon);
    Matrix unreachable = form.trailing_block(form.reachable_order(tol * norm));
    result.uncontrollable_poles = lapack::eigenvalues(unreachable);
    for (Complex& pole : result.uncontrollable_poles) pole = scale_binary(pole, scaling.time);
    std::vector<Shift> free =
        without_fixed_poles(shifts, result.uncontrollable_poles, std::ldexp(norm, scaling.time));
    for (Shift& shift : free) {
        // A pair stays a pair even if its imaginary part underflows.
        const double least = shift.imag == 0 ? 0 : std::numeric_limits<double>::min();
        shift = {std::ldexp(shift.real, -scaling.time),
                 std::max(std::ldexp(shift.imag, -scaling.time), least)};
    }

    const SweptGain swept =
        sweep(form, free, result.method == Method::explicit_shift, options.interrupt);
    result.gain = Matrix(b.cols(), n);
    for (Index j = 0; j < n * b.cols(); ++j) {
        result.gain(0, j) = scaling.undo_gain(swept.gain[j], 0, j, swept.exponent);
    }
    if (largest_entry(result.gain) == infinity) {
        throw ResultOverflowError(
            "the gain that places these poles is too large for double precision; request poles "
            "nearer those of A, or use more inputs");
    }
    if (options.sensitivity) result.sensitivity = bidiagonal_condition(swept.sines);
    return result;
}

}  // namespace polewright::detail
