// What the binding files share: arrays as views, results as arrays, and Ctrl-C.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>
#include <memory>

#include "polewright/polewright.hpp"

namespace polewright::bindings {

namespace py = pybind11;

/// The Python layer passes aligned, native float64 arrays of two dimensions, in any memory order.
using RealArray = py::array_t<double, 0>;
using ComplexArray = py::array_t<Complex, py::array::c_style>;

inline MatrixView as_view(const RealArray& a) {
    constexpr auto size = static_cast<Index>(sizeof(double));
    return {a.data(), a.shape(0), a.shape(1), a.strides(0) / size, a.strides(1) / size};
}

inline std::vector<Complex> as_vector(const ComplexArray& a) {
    return {a.data(), a.data() + a.size()};
}

template <class T>
py::array_t<T> as_array(const std::vector<T>& items) {
    return py::array_t<T>(static_cast<py::ssize_t>(items.size()), items.data());
}

template <class T>
py::array_t<T, py::array::f_style> as_array(const BasicMatrix<T>& m) {
    return py::array_t<T, py::array::f_style>({m.rows(), m.cols()}, m.data());
}

inline py::tuple as_tuple(const std::vector<Index>& sizes) { return {py::cast(sizes)}; }

/// Lets Python's signal handlers run now and then, from code that has released the GIL. Reading the
/// clock is not free, so a call whose time the order bounds gets no interrupt if that is small.
inline Interrupt signal_check(Index order = max_order) {
    using Clock = std::chrono::steady_clock;
    if (order <= 32) return {};
    return [last = std::make_shared<Clock::time_point>(Clock::now())] {
        if (Clock::now() - *last < std::chrono::milliseconds(100)) return;
        const py::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        *last = Clock::now();
    };
}

template <class Work>
auto without_gil(const Work& work) {
    const py::gil_scoped_release released;
    return work();
}

/// Calls a function of two matrices and its options, without the GIL.
template <class Function, class Options>
auto on_pair(Function function, const RealArray& a, const RealArray& b, const Options& options) {
    return without_gil([&, a = as_view(a), b = as_view(b)] { return function(a, b, options); });
}

void load_lapack_from_scipy();
void bind_classical(py::module_& module);
void bind_controllability(py::module_& module);
void bind_placement(py::module_& module);

}  // namespace polewright::bindings
