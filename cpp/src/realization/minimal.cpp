// The minimal realization.
#include "core/arithmetic.hpp"
#include "core/validate.hpp"
#include "polewright/realization.hpp"
#include "realization/checked_part.hpp"
#include "realization/close_calls.hpp"

namespace polewright {

using namespace detail;

MinimalRealization minimal_realization(MatrixView a, MatrixView b, MatrixView c,
                                       const ControllabilityOptions& options) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    require_tolerance(options.tol, "tol");
    CheckedPart checked = checked_minimal_part(a, b, c, options.discrete, options);
    MinimalPart& minimal = checked.part;
    std::string warning = warn_of_margin(minimal.margin, minimal.tol, "the order");
    warn_of_tiny_entries(a, b, c, warning);
    if (!checked.warning.empty()) add_reason(warning, checked.warning);
    std::vector<Complex> unstable;
    for (const Complex pole : minimal.hidden_poles()) {
        if (stability_depth(pole, options.discrete) <= minimal.tol * std::abs(pole))
            unstable.push_back(pole);
    }
    if (!unstable.empty()) {
        add_reason(warning, "the modes removed include " +
                                to_text(unstable, options.discrete ? 9 : 6) + ", not stable in " +
                                (options.discrete ? "discrete" : "continuous") +
                                " time; the real system still has them, whatever controls it");
    }
    return {std::move(minimal.a),
            std::move(minimal.b),
            std::move(minimal.c),
            std::move(minimal.uncontrollable),
            std::move(minimal.unobservable),
            checked.response_error,
            minimal.margin,
            std::move(warning)};
}

}  // namespace polewright
