#include "bindings.hpp"

namespace polewright::bindings {
namespace {

/// Python passes matrices that are all real or all complex. Without B, it is A^H.
template <class T>
py::tuple call_equation(const py::array_t<T, 0>& a, const std::optional<py::array_t<T, 0>>& b,
                        const py::array_t<T, 0>& c, bool discrete) {
    const EquationOptions options{signal_check(std::max(c.shape(0), c.shape(1)))};
    const Solution<T> found =
        without_gil([&, alone = !b, b = as_view(b.value_or(a)), a = as_view(a), c = as_view(c)] {
            if (alone) return discrete ? solve_stein(a, c, options) : solve_lyapunov(a, c, options);
            return discrete ? solve_discrete_sylvester(a, b, c, options)
                            : solve_sylvester(a, b, c, options);
        });
    return py::make_tuple(as_array(found.x), found.warning);
}

template <class T>
py::tuple call_generalized(const py::array_t<T, 0>& a, const py::array_t<T, 0>& e,
                           const py::array_t<T, 0>& q, bool discrete) {
    const EquationOptions options{signal_check(a.shape(0))};
    const Solution<T> found = without_gil([&, a = as_view(a), e = as_view(e), q = as_view(q)] {
        return discrete ? solve_generalized_stein(a, e, q, options)
                        : solve_generalized_lyapunov(a, e, q, options);
    });
    return py::make_tuple(as_array(found.x), found.warning);
}

}  // namespace

void bind_equations(py::module_& module) {
    module.def("solve_real_equation", call_equation<double>);
    module.def("solve_complex_equation", call_equation<Complex>);
    module.def("solve_real_generalized", call_generalized<double>);
    module.def("solve_complex_generalized", call_generalized<Complex>);
}

}  // namespace polewright::bindings
