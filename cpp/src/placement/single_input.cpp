#include "placement/single_input.hpp"

#include "placement/check.hpp"
#include "placement/fixed_poles.hpp"
#include "placement/sweeps.hpp"

namespace polewright::detail {
namespace {

constexpr Index largest_extended_order = 64;

struct Attempt {
    /// Absent if the reduction met an exact zero, or the gain overflowed.
    std::optional<Placement> placement;
    /// A weak link or a huge gain: the pair may be uncontrollable but for rounding.
    bool suspect = true;

    Placement take() {
        if (placement) return std::move(*placement);
        throw ResultOverflowError(
            "the gain is too large for double precision; request poles nearer those of A");
    }
};

Attempt attempt(MatrixView a, MatrixView b, std::vector<Shift> shifts,
                const PlaceOptions& options) {
    const Index n = a.rows();
    ControllerForm form(a, b, options.precision == Precision::extended);
    Scaling scaling = balance(form.a(), form.b(), as_poles(shifts), options.interrupt);
    double norm = frobenius_norm(form.a());
    norm *= make_room_for_poles(form.a(), shifts, scaling);
    form.reduce(options.interrupt);
    const double weakest = form.weakest_link();
    if (weakest == 0) return {};
    const SweptGain swept =
        sweep(form, shifts, options.method == Method::explicit_shift, options.interrupt);

    Placement result;
    result.gain = Matrix(b.cols(), n);
    double largest = 0;
    for (Index j = 0; j < n; ++j) {
        result.gain(0, j) = scaling.undo_gain(swept.gain[j], 0, j, swept.exponent);
        largest = std::max(largest, std::abs(swept.gain[j]));
    }
    if (largest_entry(result.gain) == infinity) return {};
    if (options.sensitivity) result.sensitivity = bidiagonal_condition(swept.sines);

    const double weak = suspicion_threshold(options.tol);
    const bool suspect = weakest < weak * norm || std::ldexp(largest, swept.exponent) * weak > norm;
    return {std::move(result), suspect && options.tol != 0.0};
}

/// Asks for the verdict on controllability only when the plain attempt gives cause.
Placement solve(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                const PlaceOptions& options) {
    Attempt whole = attempt(a, b, shifts, options);
    if (!whole.suspect) return whole.take();
    const Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    if (parts.dimension() == a.rows()) return whole.take();

    // The verdict is about changes that are small in norm. The entries of a stiff or graded system
    // can be known better than that, and a gain that demonstrably works is not withheld.
    const auto works = [&](const Placement& placement) {
        try {
            return check_gain(a, b, placement.gain, as_poles(shifts), false, options.interrupt)
                .warning.empty();
        } catch (const ResultOverflowError&) {
            return false;
        }
    };
    const bool whole_is_candidate = whole.placement && !options.tol;
    try {
        Placement part =
            place_movable_part(a, b, shifts, parts, [&](auto a1, auto b1, const auto& free) {
                return attempt(a1, b1, free, options).take();
            });
        if (whole_is_candidate && !works(part) && works(*whole.placement)) return whole.take();
        return part;
    } catch (const UncontrollableError&) {
        if (whole_is_candidate && works(*whole.placement)) return whole.take();
        throw;
    }
}

}  // namespace

Placement place_single_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                             PlaceOptions options) {
    if (options.method == Method::automatic) options.method = Method::implicit_shift;
    if (options.precision == Precision::automatic) {
        options.precision =
            a.rows() <= largest_extended_order ? Precision::extended : Precision::double_precision;
    }
    Placement result = solve(a, b, shifts, options);
    result.method = options.method;
    result.precision = options.precision;
    return result;
}

}  // namespace polewright::detail
