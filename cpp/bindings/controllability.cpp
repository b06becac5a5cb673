#include "bindings.hpp"
#include "core/validate.hpp"

namespace polewright::bindings {
namespace {

py::object call_staircase(const RealArray& a, const RealArray& b, std::optional<double> tol) {
    static const Record record("polewright._core.Staircase",
                               {"a", "b", "q", "block_sizes", "dimension"});
    const Staircase form =
        on_pair(staircase, a, b, StaircaseOptions{tol, signal_check(a.shape(0))});
    return record(as_array(form.a), as_array(form.b), as_array(form.q), as_tuple(form.block_sizes),
                  form.dimension);
}

/// The two kinds of result have the same members under dual names.
template <auto Test, auto TestWithE>
py::object call_fixed_modes(const RealArray& a, const RealArray& other, bool discrete,
                            std::optional<double> tol, const py::object& given_e) {
    const std::optional<Matrix> e = optional_matrix(given_e);
    const auto test = [&](MatrixView first, MatrixView second, const auto& options) {
        return e ? TestWithE(first, second, *e, options) : Test(first, second, options);
    };
    static const Record record(
        "polewright._core.FixedModes",
        {"whole", "dimension", "indices", "poles", "directions", "stable", "margin", "warning"});
    const auto [whole, dimension, indices, poles, directions, stable, margin, warning] =
        on_pair(test, a, other, ControllabilityOptions{discrete, tol, signal_check(a.shape(0))});
    return record(whole, dimension, as_tuple(indices), as_array(poles), as_array(directions),
                  stable, margin, warning);
}

py::object call_distance(const RealArray& a, const RealArray& b, double rtol, Index max_evaluations,
                         bool real_axis, bool real, const py::object& progress) {
    DistanceOptions options{rtol, max_evaluations, real_axis, {}, signal_check(), real};
    if (!progress.is_none()) {
        options.progress = [&progress](Index evaluations, double lower, double upper) {
            with_gil([&] { call_python(progress, evaluations, lower, upper); });
        };
    }
    const Distance found = on_pair(distance_to_uncontrollability, a, b, options);
    static const Record record(
        "polewright._core.Distance",
        {"lower", "upper", "converged", "point", "delta_a", "delta_b", "evaluations", "warning"});
    return record(found.lower, found.upper, found.converged, found.point, as_array(found.delta_a),
                  as_array(found.delta_b), found.evaluations, found.warning);
}

}  // namespace

void bind_controllability(py::module_& module) {
    module.def("staircase", call_staircase);
    module.def("controllability", call_fixed_modes<controllability, generalized_controllability>);
    module.def("observability", call_fixed_modes<observability, generalized_observability>);
    module.def("distance", call_distance);
    module.def("require_pair", [](const RealArray& a, const RealArray& b) {
        detail::require_pair(as_view(a), as_view(b));
    });
    module.def("require_output_pair", [](const RealArray& a, const RealArray& c) {
        detail::require_output_pair(as_view(a), as_view(c));
    });
}

}  // namespace polewright::bindings
