#include "bindings.hpp"

namespace polewright::bindings {
namespace {

template <class T>
py::tuple call_jordan_structure(const py::array_t<T, 0>& a, std::optional<double> tol) {
    const JordanOptions options{tol, signal_check(a.shape(0))};
    const JordanStructure found =
        without_gil([&, a = as_view(a)] { return jordan_structure(a, options); });
    py::list items;
    for (const JordanEigenvalue& item : found.eigenvalues) {
        items.append(py::make_tuple(item.eigenvalue, as_tuple(item.block_sizes), item.discarded,
                                    item.kept, item.separation));
    }
    return py::make_tuple(items, found.tol, found.warning);
}

py::object call_jordan_basis(const py::array_t<Complex, 0>& a,
                             const std::vector<std::pair<Complex, std::vector<Index>>>& blocks,
                             double tol) {
    static const Record record("polewright._core.JordanBasis",
                               {"t", "residual", "condition", "warning"});
    JordanStructure structure;
    structure.tol = tol;
    for (const auto& [eigenvalue, sizes] : blocks)
        structure.eigenvalues.push_back({eigenvalue, sizes});
    const Interrupt interrupt = signal_check(a.shape(0));
    const JordanBasis found =
        without_gil([&, a = as_view(a)] { return jordan_basis(a, structure, interrupt); });
    return record(as_array(found.t), found.residual, found.condition, found.warning);
}

template <class T>
py::tuple call_symmetrizer(const py::array_t<T, 0>& a, bool definite) {
    const SymmetrizerOptions options{definite, signal_check()};
    const Symmetrizer<T> found =
        without_gil([&, a = as_view(a)] { return symmetrizer(a, options); });
    return py::make_tuple(as_array(found.s), found.warning);
}

}  // namespace

void bind_structure(py::module_& module) {
    module.def("real_jordan_structure", call_jordan_structure<double>);
    module.def("complex_jordan_structure", call_jordan_structure<Complex>);
    module.def("jordan_basis", call_jordan_basis);
    module.def("real_symmetrizer", call_symmetrizer<double>);
    module.def("complex_symmetrizer", call_symmetrizer<Complex>);
}

}  // namespace polewright::bindings
