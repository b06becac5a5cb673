#include "bindings.hpp"
#include "placement/check.hpp"

namespace polewright::bindings {
namespace {

py::tuple as_tuple(const Diagnostics& found) {
    return py::make_tuple(as_array(found.poles), found.pole_error, found.eigenvector_condition,
                          found.warning);
}

py::tuple call_place(const RealArray& a, const RealArray& b, const ComplexArray& poles, int method,
                     int precision, bool check, bool sensitivity, std::optional<double> tol) {
    PlaceOptions options;
    options.method = static_cast<Method>(method);
    options.precision = static_cast<Precision>(precision);
    options.check = check;
    options.eigenvector_condition = false;  // Python computes it on first use
    options.sensitivity = sensitivity;
    options.tol = tol;
    options.interrupt = signal_check(a.shape(0));
    const Placement result = without_gil([&, a = as_view(a), b = as_view(b), p = as_vector(poles)] {
        return place(a, b, p, options);
    });
    return py::make_tuple(
        as_array(result.gain), as_array(result.uncontrollable_poles),
        static_cast<int>(result.method), static_cast<int>(result.precision), result.sensitivity,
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
    module.def("place", call_place);
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
