// What the binding files share: arrays as views, and results as arrays and records.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>

#include "polewright/polewright.hpp"
#include "threads.hpp"

namespace polewright::bindings {

/// The Python layer passes aligned, native float64 arrays of two dimensions, in any memory order.
using RealArray = py::array_t<double, 0>;
using ComplexArray = py::array_t<Complex, py::array::c_style>;

template <class T>
BasicMatrixView<T> as_view(const py::array_t<T, 0>& a) {
    constexpr auto size = static_cast<Index>(sizeof(T));
    return {a.data(), a.shape(0), a.shape(1), a.strides(0) / size, a.strides(1) / size};
}

using FourArrays = std::array<RealArray, 4>;

inline SystemView as_system(const FourArrays& m) {
    return {as_view(m[0]), as_view(m[1]), as_view(m[2]), as_view(m[3])};
}

inline std::vector<Complex> as_vector(const ComplexArray& a) {
    return {a.data(), a.data() + a.size()};
}

/// This and `placed.cpp` use pybind11's private table of NumPy's functions, since its public
/// constructors allocate. So `pyproject.toml` allows only the releases of it that were tested.
template <class T>
py::array new_array(std::initializer_list<Py_intptr_t> shape, bool by_rows = false) {
    const auto& api = py::detail::npy_api::get();
    auto array = py::reinterpret_steal<py::array>(api.PyArray_NewFromDescr_(
        api.PyArray_Type_, py::dtype::of<T>().release().ptr(), static_cast<int>(shape.size()),
        shape.begin(), nullptr, nullptr, by_rows ? 0 : py::array::f_style, nullptr));
    if (array) return array;
    PyErr_Clear();
    std::size_t bytes = sizeof(T);
    for (const Py_intptr_t size : shape) bytes *= size;
    throw OutOfMemoryError(bytes);
}

/// By columns. NumPy's own copy would release the GIL, where the thread could not be parked.
template <class T>
py::object copy_to_array(const T* entries, std::initializer_list<Py_intptr_t> shape) {
    py::array array = new_array<T>(shape);
    std::copy_n(entries, array.size(), static_cast<T*>(array.mutable_data()));
    return array;
}

template <class T>
py::object as_array(const std::vector<T>& items) {
    return copy_to_array(items.data(), {static_cast<Py_intptr_t>(items.size())});
}

template <class T>
py::object as_array(const BasicMatrix<T>& m) {
    return copy_to_array(m.data(), {m.rows(), m.cols()});
}

inline py::tuple as_tuple(const std::vector<Index>& sizes) { return {py::cast(sizes)}; }

/// The type of a result with named fields. It is CPython's struct sequence, which costs no more
/// than a tuple. Make each a static.
class Record {
public:
    Record(const char* name, std::initializer_list<const char*> names) : name_(name) {
        for (const char* field : names) fields_.push_back({field, nullptr});
        fields_.push_back({nullptr, nullptr});
    }

    /// Takes the fields in order.
    template <class... Values>
    py::object operator()(Values&&... values) const {
        // Not in the constructor: Python may switch threads here, and that would hold a C++ lock.
        // Threads that come at once each make a type, and any of those serves.
        PyTypeObject* type = type_;
        if (type == nullptr) {
            PyStructSequence_Desc description{name_, nullptr, fields_.data(), sizeof...(values)};
            type = PyStructSequence_NewType(&description);
            if (type == nullptr) throw py::error_already_set();
            type_ = type;
        }
        auto record = py::reinterpret_steal<py::object>(PyStructSequence_New(type));
        if (!record) throw py::error_already_set();
        Py_ssize_t position = 0;
        (PyStructSequence_SetItem(record.ptr(), position++,
                                  as_object(std::forward<Values>(values)).release().ptr()),
         ...);
        return record;
    }

private:
    template <class Value>
    static py::object as_object(Value&& value) {
        if constexpr (std::is_base_of_v<py::object, std::decay_t<Value>>) {
            return std::forward<Value>(value);
        } else {
            return py::cast(std::forward<Value>(value));
        }
    }

    const char* name_;
    mutable std::vector<PyStructSequence_Field> fields_;
    mutable std::atomic<PyTypeObject*> type_{nullptr};
};

/// Method, precision, check, sensitivity, tol, gain weight, workers, basis, time base and
/// objective; then the gain and the eigenvectors to come near to, the pattern and E.
using Options =
    std::tuple<int, int, bool, bool, std::optional<double>, double, Index, bool,
               std::optional<bool>, int, py::object, py::object, py::object, py::object>;

inline std::optional<Matrix> optional_matrix(const py::object& value) {
    if (value.is_none()) return {};
    return Matrix(as_view(value.cast<RealArray>()));
}

/// Without any, the defaults.
inline PlaceOptions as_options(const std::optional<Options>& given, Index order) {
    PlaceOptions options;
    options.eigenvector_condition = false;  // Python computes it on first use
    options.interrupt = signal_check(order);
    if (!given) return options;
    const auto& [method, precision, check, sensitivity, tol, gain_weight, workers, basis, discrete,
                 objective, near_gain, eigenvectors, pattern, e] = *given;
    options.check = check;
    options.sensitivity = sensitivity;
    options.tol = tol;
    options.gain_weight = gain_weight;
    options.workers = workers;
    options.basis = basis;
    options.discrete = discrete;
    options.method = static_cast<Method>(method);
    options.precision = static_cast<Precision>(precision);
    // Python's list lacks the two that only results have.
    options.objective = std::min(static_cast<Objective>(objective), Objective::near_gain);
    if (options.objective == Objective::near_gain) options.objective = Objective::margin;
    options.near_gain = optional_matrix(near_gain);
    options.pattern = optional_matrix(pattern);
    options.e = optional_matrix(e);
    if (options.pattern) options.interrupt = signal_check();
    if (!eigenvectors.is_none())
        options.eigenvectors.emplace(as_view(eigenvectors.cast<py::array_t<Complex, 0>>()));
    return options;
}

/// Calls a function of two matrices and its options, without the GIL.
template <class Function, class Options>
auto on_pair(Function function, const RealArray& a, const RealArray& b, const Options& options) {
    return without_gil([&, a = as_view(a), b = as_view(b)] { return function(a, b, options); });
}

py::object margins_record(const Margins& found);

/// A list of arrays.
inline py::list as_arrays(const std::vector<std::vector<Complex>>& lists) {
    py::list arrays;
    for (const std::vector<Complex>& items : lists) arrays.append(as_array(items));
    return arrays;
}

/// None, or a function of the evaluations so far and the budget. It must outlive the result.
inline std::function<void(Index, Index)> as_progress(const py::object& progress) {
    if (progress.is_none()) return {};
    return [function = py::handle(progress)](Index used, Index limit) {
        with_gil([&] { call_python(function, used, limit); });
    };
}

void load_lapack_from_scipy();
void bind_batch(py::module_& module);
void bind_classical(py::module_& module);
void bind_controllability(py::module_& module);
void bind_controller(py::module_& module);
void bind_equations(py::module_& module);
void bind_frequency(py::module_& module);
void bind_location(py::module_& module);
void bind_output_feedback(py::module_& module);
void bind_placement(py::module_& module);
void bind_realization(py::module_& module);
void bind_structure(py::module_& module);

}  // namespace polewright::bindings
