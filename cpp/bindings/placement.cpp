#include "bindings.hpp"
#include "placement/check.hpp"

namespace polewright::bindings {
namespace {

py::tuple as_tuple(const Diagnostics& found) {
    return py::make_tuple(as_array(found.poles), found.pole_error, found.eigenvector_condition,
                          as_array(found.eigenvectors), found.warning);
}

/// Method, precision, check, sensitivity, tol and gain weight.
using Options = std::tuple<int, int, bool, bool, std::optional<double>, double>;

/// `extra` is what the function takes between the poles and the options.
template <auto Place, class... Extra>
py::tuple call_place(const RealArray& a, const RealArray& b, const ComplexArray& poles,
                     const Options& given, const Extra&... extra) {
    const auto& [method, precision, check, sensitivity, tol, gain_weight] = given;
    PlaceOptions options;
    options.method = static_cast<Method>(method);
    options.precision = static_cast<Precision>(precision);
    options.check = check;
    options.eigenvector_condition = false;  // Python computes it on first use
    options.sensitivity = sensitivity;
    options.tol = tol;
    options.gain_weight = gain_weight;
    options.interrupt = signal_check(a.shape(0));
    const Placement result = without_gil([&, a = as_view(a), b = as_view(b), p = as_vector(poles)] {
        return Place(a, b, p, extra..., options);
    });
    const Optimization search = result.optimization.value_or(Optimization{});
    return py::make_tuple(
        as_array(result.gain), as_array(result.requested_poles),
        as_array(result.uncontrollable_poles), as_array(result.kept_poles),
        static_cast<int>(result.method), static_cast<int>(result.precision), result.sensitivity,
        py::make_tuple(search.iterations, search.last_decrease),
        result.diagnostics ? py::object(as_tuple(*result.diagnostics)) : py::none());
}

py::tuple call_diagnose(const RealArray& a, const RealArray& b, const RealArray& gain,
                        const ComplexArray& poles, bool condition) {
    return as_tuple(without_gil(
        [a = as_view(a), b = as_view(b), k = as_view(gain), p = as_vector(poles), condition] {
            return detail::check_gain(a, b, k, p, condition, signal_check(a.rows()));
        }));
}

py::array_t<double> call_assign_first_row(const RealArray& h, const ComplexArray& poles,
                                          int precision) {
    return as_array(without_gil([h = as_view(h), p = as_vector(poles), precision] {
        return assign_first_row(h, p, static_cast<Precision>(precision), signal_check(h.cols()));
    }));
}

}  // namespace

void bind_placement(py::module_& module) {
    py::class_<Region>(module, "Region")
        .def_static("half_plane", Region::half_plane)
        .def_static("disk", Region::disk)
        .def_static("sector", Region::sector)
        .def("depth", &Region::depth);
    module.def("place", call_place<place>);
    module.def("place_observer", call_place<place_observer>);
    module.def("place_partial", call_place<place_partial, Region>);
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
