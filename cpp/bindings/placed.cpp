#include "placed.hpp"

#include <array>

#include "core/block.hpp"

namespace polewright::bindings {
namespace {

using NumPy = py::detail::npy_api;

/// Null unless it is exactly an ndarray, aligned, and holds the native T.
template <class T>
const py::detail::PyArray_Proxy* plain_array(const py::handle& value) {
    if (Py_TYPE(value.ptr()) != NumPy::get().PyArray_Type_) return nullptr;
    const auto* array = py::detail::array_proxy(value.ptr());
    const bool is_plain =
        NumPy::get().PyArray_EquivTypes_(array->descr, py::dtype::of<T>().ptr()) &&
        (array->flags & NumPy::NPY_ARRAY_ALIGNED_) != 0;
    return is_plain ? array : nullptr;
}

template <class T>
std::optional<std::vector<Complex>> poles_in_array(const py::handle& value) {
    const auto* array = plain_array<T>(value);
    if (array == nullptr || array->nd != 1 || array->dimensions[0] > max_order) return {};
    std::vector<Complex> poles(array->dimensions[0]);
    for (Index i = 0; i < detail::length(poles); ++i)
        poles[i] = *reinterpret_cast<const T*>(array->data + (i * array->strides[0]));
    return poles;
}

/// By rows or by columns, whichever it is stored in.
py::object private_copy(MatrixView m) {
    const bool by_rows = m.row_stride() != 1;
    py::array copied = new_array<double>({m.rows(), m.cols()}, by_rows);
    const MatrixView from = by_rows ? m.transposed() : m;
    detail::copy(
        from, {static_cast<double*>(copied.mutable_data()), from.rows(), from.cols(), from.rows()});
    return copied;
}

/// Strings that are made once, and never released.
template <std::size_t Count>
std::array<py::handle, Count> interned(const std::array<const char*, Count>& words) {
    std::array<py::handle, Count> strings;
    for (std::size_t i = 0; i < Count; ++i) strings[i] = PyUnicode_InternFromString(words[i]);
    return strings;
}

/// With a line for each step and tabs between its fields, which is quicker than making tuples.
py::object trace_text(const Placement& result) {
    std::string text;
    text.reserve(64 * result.trace.size());
    for (const TraceStep& step : result.trace)
        text.append(step.strategy)
            .append(1, '\t')
            .append(step.outcome)
            .append(1, '\t')
            .append(step.reason)
            .append(1, '\n');
    return py::str(text);
}

py::object blocks_of(const Placement& result) {
    py::list blocks;
    for (const JordanBlock& block : result.jordan_blocks)
        blocks.append(py::make_tuple(block.pole, block.size));
    return py::tuple(blocks);
}

struct Constants {
    static constexpr std::size_t field_count = 18;

    // In the order of the enumerations.
    std::array<py::handle, 8> methods = interned<8>(
        {"auto", "implicit", "explicit", "robust", "deflation", "datta", "bru", "search"});
    std::array<py::handle, 3> precisions = interned<3>({"auto", "double", "extended"});
    std::array<py::handle, 7> objectives = interned<7>(
        {"auto", "conditioning", "fragility", "gain", "near", "eigenvectors", "margin"});
    std::array<py::handle, field_count> names = interned<field_count>(
        {"gain", "requested_poles", "uncontrollable_poles", "kept_poles", "method", "precision",
         "sensitivity", "basis", "jordan_blocks", "_search", "_loop", "_poles", "_pole_error",
         "_discrete", "_warning", "objective", "eigenvector_errors", "_trace"});
    py::handle no_poles = frozen(as_array(std::vector<Complex>())).release();
};

const Constants& constants() {
    static const Constants made;
    return made;
}

}  // namespace

py::object frozen(py::object array) {
    py::detail::array_proxy(array.ptr())->flags &= ~NumPy::NPY_ARRAY_WRITEABLE_;
    return array;
}

std::optional<MatrixView> plain_matrix(const py::handle& value, char vector_as) {
    const auto* array = plain_array<double>(value);
    if (array == nullptr || array->nd > 2 || array->nd < (vector_as == 0 ? 2 : 1)) return {};
    constexpr auto size = static_cast<Index>(sizeof(double));
    const bool is_vector = array->nd == 1;
    const MatrixView view(reinterpret_cast<const double*>(array->data), array->dimensions[0],
                          is_vector ? 1 : array->dimensions[1], array->strides[0] / size,
                          is_vector ? 0 : array->strides[1] / size);
    if (std::max(view.rows(), view.cols()) > max_order) return {};
    return is_vector && vector_as == 'r' ? view.transposed() : view;
}

std::optional<std::vector<Complex>> plain_poles(const py::handle& value) {
    if (PyList_CheckExact(value.ptr()) == 0) {
        auto poles = poles_in_array<Complex>(value);
        return poles ? std::move(poles) : poles_in_array<double>(value);
    }
    // A copy, since without the GIL another thread could change the list meanwhile.
    const auto items = py::reinterpret_steal<py::object>(PyList_AsTuple(value.ptr()));
    if (!items) throw py::error_already_set();
    const Index count = PyTuple_GET_SIZE(items.ptr());
    if (count > max_order) return {};
    std::vector<Complex> poles(count);
    for (Index i = 0; i < count; ++i) {
        PyObject* const item = PyTuple_GET_ITEM(items.ptr(), i);
        if (PyFloat_CheckExact(item) != 0) {
            poles[i] = PyFloat_AS_DOUBLE(item);
        } else if (PyComplex_CheckExact(item) != 0) {
            poles[i] = {PyComplex_RealAsDouble(item), PyComplex_ImagAsDouble(item)};
        } else {
            int overflow = PyLong_CheckExact(item) == 0 ? 1 : 0;
            const long long whole =
                overflow != 0 ? 0 : PyLong_AsLongLongAndOverflow(item, &overflow);
            if (overflow != 0 || whole > (1LL << 53) || whole < -(1LL << 53)) return {};
            poles[i] = static_cast<double>(whole);
        }
    }
    return poles;
}

void prepare_placement_fields() { constants(); }

py::dict placement_fields(const Placement& result, MatrixView a, MatrixView other, bool is_observer,
                          const PlaceOptions& options) {
    const Constants& shared = constants();
    const auto held = [](const py::handle& object) {
        return py::reinterpret_borrow<py::object>(object);
    };
    const auto listed = [&](const std::vector<Complex>& poles) {
        return poles.empty() ? held(shared.no_poles) : frozen(as_array(poles));
    };
    const py::object none = py::none();
    const py::object gain = frozen(as_array(result.gain));
    const py::object factor = private_copy(other);
    const std::optional<Diagnostics>& found = result.diagnostics;
    const Optimization search = result.optimization.value_or(Optimization{});
    const std::array<py::object, Constants::field_count> values{
        gain,
        listed(result.requested_poles),
        listed(result.uncontrollable_poles),
        listed(result.kept_poles),
        held(shared.methods[static_cast<int>(result.method)]),
        held(shared.precisions[static_cast<int>(result.precision)]),
        py::cast(result.sensitivity),
        options.basis ? frozen(as_array(result.basis)) : none,
        options.basis ? blocks_of(result) : none,
        py::make_tuple(search.iterations, search.last_decrease),
        py::make_tuple(private_copy(a), is_observer ? gain : factor, is_observer ? factor : gain),
        found ? listed(found->poles) : none,
        found ? py::cast(found->pole_error) : none,
        result.discrete ? py::cast(true) : py::cast(options.discrete),
        found && !found->warning.empty() ? py::cast(found->warning) : none,
        result.objective == Objective::automatic && result.method != Method::robust
            ? none
            : held(shared.objectives[static_cast<int>(result.objective)]),
        options.eigenvectors ? frozen(as_array(result.eigenvector_errors)) : none,
        trace_text(result)};
    py::dict fields;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (PyDict_SetItem(fields.ptr(), shared.names[i].ptr(), values[i].ptr()) != 0)
            throw py::error_already_set();
    }
    if (result.method == Method::search) fields["free_poles"] = listed(result.free_poles);
    if (result.margin) fields["margin"] = *result.margin;
    if (result.invariance_error) fields["invariance_error"] = *result.invariance_error;
    return fields;
}

}  // namespace polewright::bindings
