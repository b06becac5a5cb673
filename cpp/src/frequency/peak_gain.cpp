// The peak gain and the stability radius.
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "frequency/scaled_norm.hpp"
#include "frequency/supremum.hpp"
#include "frequency/system.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"

namespace polewright {

using namespace detail;

namespace {

/// Rounding may have lowered the response anywhere, and so hidden a higher peak.
PeakGain bracket_peak(const Response& g, const Supremum& peak) {
    const double rounding = g.estimate(peak.frequency).rounding;
    PeakGain result{peak.value,
                    std::max(peak.value - rounding, 0.0),
                    peak.bound + rounding,
                    g.frequency(peak.frequency),
                    {}};
    for (const GainEstimate& sample : g.samples)
        result.upper = std::max(result.upper, sample.gain + sample.rounding);
    // Only structure gives an exact zero at every frequency.
    if (result.value == 0) result.upper = 0;
    if (!(result.upper - result.lower <= doubtful_response * result.value)) {
        result.warning =
            "the response is so sensitive to rounding that its peak is only known to "
            "be between " +
            to_text(result.lower) + " and " + to_text(result.upper);
    }
    return result;
}

std::string edge_warning(const Response::Edge& edge) {
    if (edge.is_exact) return {};
    return "rounding cannot tell whether the pole at frequency " + to_text(edge.frequency) +
           " is on the edge of stability, and it is taken to be";
}

}  // namespace

PeakGain peak_gain(MatrixView a, MatrixView b, MatrixView c, MatrixView d,
                   const FrequencyOptions& options) {
    const DefaultArithmetic arithmetic;
    const WideSystem system = standard_system({a, b, c, d}, options);
    Response g(system, options);
    if (g.edge()) {
        ControllabilityOptions reduction;
        reduction.discrete = options.discrete || options.dt;
        reduction.interrupt = options.interrupt;
        const MinimalRealization least =
            minimal_realization(system.a.high, system.b.high, system.c.high, reduction);
        // The reduction's rounding must not move a pole off the edge.
        if (least.a.rows() < a.rows())
            g = Response({Wide(least.a), Wide(least.b), Wide(least.c), system.d}, options,
                         g.pole_error());
    }
    if (const std::optional<Response::Edge>& edge = g.edge()) {
        return {infinity, edge->is_exact ? infinity : 0, infinity, edge->frequency,
                edge_warning(*edge)};
    }
    return bracket_peak(g, peak_of(g));
}

StabilityRadius stability_radius(MatrixView a, MatrixView b, MatrixView c,
                                 const FrequencyOptions& options) {
    const DefaultArithmetic arithmetic;
    require_square(a, "A");
    const Matrix unit = identity(a.rows());
    for (MatrixView* side : {&b, &c}) {
        if (side->rows() == 0 && side->cols() == 0) *side = unit;
    }
    const Response g(standard_system({a, b, c, {}}, options), options);
    StabilityRadius result;
    result.perturbation = ComplexMatrix(b.cols(), c.rows());
    if (!g.is_stable()) {
        result.frequency = g.least_stable_frequency();
        if (const std::optional<Response::Edge>& edge = g.edge(); edge && !g.is_unstable()) {
            result.upper = edge->is_exact ? 0 : infinity;
            result.warning = edge_warning(*edge);
        }
        return result;
    }
    const Supremum top = peak_of(g);
    const PeakGain peak = bracket_peak(g, top);
    result.value = 1 / peak.value;
    result.lower = 1 / peak.upper;
    result.upper = 1 / peak.lower;
    result.frequency = peak.frequency;
    if (!peak.warning.empty()) {
        result.warning =
            "the response is so sensitive to rounding that the radius is only known "
            "to be between " +
            to_text(result.lower) + " and " + to_text(result.upper);
    }
    if (result.value == infinity) return result;
    // With G v = peak u, the matrix I - G X is singular for X = v u^H / peak.
    SingularTriple triple = largest_singular_triple(g.at(top.frequency));
    lapack::update(result.value, {triple.right}, {triple.left, true}, 0, result.perturbation);
    return result;
}

}  // namespace polewright
