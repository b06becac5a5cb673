#include "controllability/witness.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"

namespace polewright {
namespace {

using namespace detail;

void judge_stability(const Decomposition& parts, bool discrete, Controllability& result) {
    const double on_edge = 4 * epsilon * parts.fixed_norm;
    const double rounding = default_tolerance(parts.basis.rows()) * parts.fixed_norm;
    bool doubtful = false;
    for (const Complex pole : result.uncontrollable_poles) {
        const double uncertainty = std::max(rounding, uncertainty_of(pole, parts.uncertain_poles));
        if (stability_depth(pole, discrete) > uncertainty) continue;
        result.is_stabilizable = false;
        if (std::abs(stability_depth(pole, discrete)) <= on_edge ||
            stability_depth(pole, discrete) < -uncertainty)
            return;
        doubtful = true;
    }
    if (doubtful) {
        add_reason(
            result.warning,
            "a fixed pole is within rounding of the edge of stability, and is taken to be on it");
    }
}

/// `other` is the name of the pair's second matrix.
Controllability judge(MatrixView a, MatrixView b, const ControllabilityOptions& options,
                      const std::string& other) {
    require_tolerance(options.tol, "tol");
    const Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    Controllability result;
    result.dimension = parts.dimension();
    result.is_controllable = parts.dimension() == a.rows();
    result.indices = parts.indices();
    result.margin = parts.margin;
    Witnesses witnesses(a, b, parts);
    witnesses.polish(options.interrupt);
    result.uncontrollable_poles = std::move(witnesses.poles);
    result.uncontrollable_directions = std::move(witnesses.directions);

    if (parts.margin < least_safe_margin) {
        add_reason(result.warning, "a rank was too close to call: the margin to the tolerance " +
                                       to_text(parts.tol, 2) + " is a factor of only " +
                                       to_text(parts.margin, 2) +
                                       ", so rounding could change the dimension or the indices");
    }
    if (rests_on_rounding(a, b)) {
        add_reason(result.warning, "the verdict rests on entries of A or " + other +
                                       " at the level of rounding beside their neighbours; if "
                                       "they are rounding errors, set them to zero");
    }

    judge_stability(parts, options.discrete, result);
    return result;
}

}  // namespace

Controllability controllability(MatrixView a, MatrixView b, const ControllabilityOptions& options) {
    require_pair(a, b);
    return judge(a, b, options, "B");
}

Observability observability(MatrixView a, MatrixView c, const ControllabilityOptions& options) {
    require_output_pair(a, c);
    Controllability dual = judge(a.transposed(), c.transposed(), options, "C");
    ComplexMatrix& vectors = dual.uncontrollable_directions;
    std::for_each_n(vectors.data(), vectors.rows() * vectors.cols(),
                    [](Complex& z) { z = std::conj(z); });
    return {dual.is_controllable,
            dual.dimension,
            std::move(dual.indices),
            std::move(dual.uncontrollable_poles),
            std::move(vectors),
            dual.is_stabilizable,
            dual.margin,
            std::move(dual.warning)};
}

}  // namespace polewright
