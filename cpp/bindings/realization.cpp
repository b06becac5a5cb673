#include "bindings.hpp"

namespace polewright::bindings {
namespace {

/// Calls a function of A, B, C and the options of an answer, without the GIL.
template <class Function>
auto on_system(Function function, const RealArray& a, const RealArray& b, const RealArray& c,
               bool discrete, std::optional<double> tol) {
    const ControllabilityOptions options{discrete, tol, signal_check(a.shape(0))};
    return without_gil(
        [&, a = as_view(a), b = as_view(b), c = as_view(c)] { return function(a, b, c, options); });
}

py::object call_kalman(const RealArray& a, const RealArray& b, const RealArray& c,
                       std::optional<double> tol) {
    static const Record record("polewright._core.Kalman",
                               {"a", "b", "c", "t", "poles", "margin", "warning"});
    const KalmanDecomposition found = on_system(kalman_decomposition, a, b, c, false, tol);
    py::list poles;
    for (const std::vector<Complex>& part : found.poles) poles.append(as_array(part));
    return record(as_array(found.a), as_array(found.b), as_array(found.c), as_array(found.t), poles,
                  found.margin, found.warning);
}

py::object call_minimal(const RealArray& a, const RealArray& b, const RealArray& c, bool discrete,
                        std::optional<double> tol) {
    static const Record record(
        "polewright._core.Minimal",
        {"a", "b", "c", "uncontrollable", "unobservable", "response_error", "margin", "warning"});
    const MinimalRealization found = on_system(minimal_realization, a, b, c, discrete, tol);
    return record(as_array(found.a), as_array(found.b), as_array(found.c),
                  as_array(found.uncontrollable_poles), as_array(found.unobservable_poles),
                  found.response_error, found.margin, found.warning);
}

py::tuple call_zeros(const RealArray& a, const RealArray& b, const RealArray& c, const RealArray& d,
                     std::optional<double> tol) {
    const auto with_d = [d = as_view(d)](MatrixView x, MatrixView y, MatrixView z,
                                         const ControllabilityOptions& options) {
        return transmission_zeros(x, y, z, d, options);
    };
    const Zeros found = on_system(with_d, a, b, c, false, tol);
    return py::make_tuple(as_array(found.values), found.warning);
}

py::tuple call_gramian(const RealArray& a, const RealArray& b, bool discrete, bool factor,
                       std::optional<double> horizon, const py::object& e) {
    const Gramian found = on_pair(
        gramian, a, b,
        GramianOptions{discrete, factor, horizon, signal_check(a.shape(0)), optional_matrix(e)});
    return py::make_tuple(as_array(found.matrix), found.warning);
}

py::tuple call_hankel(const RealArray& a, const RealArray& b, const RealArray& c, bool discrete) {
    const auto hankel = [](MatrixView x, MatrixView y, MatrixView z,
                           const ControllabilityOptions& options) {
        return hankel_singular_values(x, y, z, options.discrete, options.interrupt);
    };
    const HankelValues found = on_system(hankel, a, b, c, discrete, {});
    return py::make_tuple(as_array(found.values), found.warning);
}

}  // namespace

void bind_realization(py::module_& module) {
    module.def("kalman_decomposition", call_kalman);
    module.def("minimal_realization", call_minimal);
    module.def("transmission_zeros", call_zeros);
    module.def("gramian", call_gramian);
    module.def("hankel_singular_values", call_hankel);
}

}  // namespace polewright::bindings
