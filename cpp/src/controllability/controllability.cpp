#include "controllability/standard_pair.hpp"
#include "controllability/witness.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"

namespace polewright {
namespace {

using namespace detail;

/// `origin` is where the pair came from, if the plant has an E.
void find_stability(const Decomposition& parts, const StandardPair* origin, bool discrete,
                    Controllability& result) {
    const double noise = origin == nullptr ? 0 : origin->noise();
    const double rounding =
        std::max(default_tolerance(parts.basis.rows()), noise) * parts.fixed_norm;
    bool doubtful = false;
    for (const Complex z : result.uncontrollable_poles) {
        const Complex pole = origin == nullptr ? z : origin->plant_pole(z);
        const double growth = origin == nullptr ? 1 : origin->magnification(pole);
        const double on_edge = growth * 4 * epsilon * parts.fixed_norm;
        const double uncertainty =
            growth * std::max(rounding, uncertainty_of(z, parts.uncertain_poles));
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
Controllability analyze(MatrixView a, MatrixView b, const ControllabilityOptions& options,
                        const std::string& other, const StandardPair* origin = nullptr) {
    require_tolerance(options.tol, "tol");
    const Decomposition parts =
        decompose(a, b, options.tol, options.interrupt, Wanted::fixed_poles);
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
        add_reason(result.warning, "the answer rests on entries of A or " + other +
                                       " at the level of rounding beside their neighbours; if "
                                       "they are rounding errors, set them to zero");
    }

    find_stability(parts, origin, options.discrete, result);
    return result;
}

Controllability analyze_pencil(MatrixView a, MatrixView b, MatrixView e,
                               const ControllabilityOptions& options, const std::string& other) {
    if (equals_identity(e)) return analyze(a, b, options, other);
    require_tolerance(options.tol, "tol");
    require_nonsingular(e);
    const Index n = a.rows();
    const double tol = options.tol.value_or(default_tolerance(n));
    const StandardPair pair(a, b, e, tol, options.interrupt);
    // Balancing would take what rounding leaves of a zero for a link.
    const auto analyzed = [&](double share, double tolerance) {
        const Matrix both = pair.matrices(share);
        return analyze(part(both, 0, 0, n, n), part(both, 0, n, n, b.cols()),
                       {options.discrete, tolerance, options.interrupt}, other, &pair);
    };
    // If the last digits weigh more than the tolerance, the data are tested with and without them.
    Controllability result = analyzed(pair.noise() <= tol ? 1 : 0x1p-30, tol);
    if (pair.noise() > tol && analyzed(1, std::min(pair.noise(), 0.5)).indices != result.indices) {
        result.margin = 1;
        add_reason(result.warning, "the last digits of A, " + other +
                                       " and E could change the dimension or the indices: solving "
                                       "with E magnifies them to " +
                                       to_text(pair.noise(), 2));
    }
    for (Complex& pole : result.uncontrollable_poles) pole = pair.plant_pole(pole);
    require_in_range(result.uncontrollable_poles, "a pole of A and E");
    result.uncontrollable_directions = pair.plant_directions(result.uncontrollable_directions);
    return result;
}

Observability from_dual(Controllability dual) {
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

}  // namespace

Controllability controllability(MatrixView a, MatrixView b, const ControllabilityOptions& options) {
    require_pair(a, b);
    return analyze(a, b, options, "B");
}

Observability observability(MatrixView a, MatrixView c, const ControllabilityOptions& options) {
    require_output_pair(a, c);
    return from_dual(analyze(a.transposed(), c.transposed(), options, "C"));
}

Controllability generalized_controllability(MatrixView a, MatrixView b, MatrixView e,
                                            const ControllabilityOptions& options) {
    require_pair(a, b);
    require_matrix(e, "E", a.rows(), a.rows());
    return analyze_pencil(a, b, e, options, "B");
}

Observability generalized_observability(MatrixView a, MatrixView c, MatrixView e,
                                        const ControllabilityOptions& options) {
    require_output_pair(a, c);
    require_matrix(e, "E", a.rows(), a.rows());
    return from_dual(analyze_pencil(a.transposed(), c.transposed(), e.transposed(), options, "C"));
}

}  // namespace polewright
