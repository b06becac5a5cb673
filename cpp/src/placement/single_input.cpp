#include "placement/single_input.hpp"

#include "placement/check.hpp"
#include "placement/fixed_poles.hpp"
#include "placement/shifted_solves.hpp"
#include "placement/sweeps.hpp"

namespace polewright::detail {
namespace {

struct Attempt {
    std::optional<Placement> placement;
    Outcome outcome;

    Placement take() {
        if (placement) return std::move(*placement);
        throw ResultOverflowError(
            "the gain is too large for double precision; request poles nearer those of A");
    }
};

Attempt attempt(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                const PlaceOptions& options) {
    Placement result;
    result.gain = Matrix(b.cols(), a.rows());
    PreparedPair pair(a.rows(), options.precision == Precision::extended);
    const bool by_solves = options.method == Method::datta || options.method == Method::bru;
    if (!pair.prepare(a, b, shifts, options.interrupt, !by_solves)) return {{}, Outcome::failed};

    Outcome outcome = Outcome::failed;
    if (by_solves) {
        outcome = place_by_shifted_solves(pair, options, result);
    } else {
        Sweeps sweeps(pair.form);
        outcome = sweeps.run(pair, options, result.gain.data());
        if (options.sensitivity && outcome != Outcome::failed)
            result.sensitivity = sweeps.bidiagonal_condition();
    }
    if (outcome == Outcome::failed) return {{}, outcome};
    return {std::move(result), outcome};
}

/// Asks for the verdict on controllability only when the plain attempt gives cause.
Placement solve(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                const PlaceOptions& options) {
    Attempt whole = attempt(a, b, shifts, options);
    if (whole.outcome == Outcome::sound) return whole.take();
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
        if (options.basis) throw InputError("basis is defined for a controllable pair only");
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
    options.precision = single_input_precision(options.precision, a.rows());
    Placement result = solve(a, b, shifts, options);
    result.method = options.method;
    result.precision = options.precision;
    return result;
}

}  // namespace polewright::detail
