// The extension module polewright._core, and the translation of its errors.
#include "bindings.hpp"
#include "core/parallel.hpp"
#include "kernels/kernels.hpp"
#include "lapack/gate.hpp"
#include "lapack/lapack.hpp"
#include "placed.hpp"
#include "placement/problem/request.hpp"
#include "reduction/controller_form.hpp"

namespace polewright::bindings {
namespace {

/// Never released: errors may be raised until the very end.
py::handle& errors_module() {
    static py::handle module;
    return module;
}

/// The classes are defined in Python, where they can have two bases and be pickled.
template <class... Arguments>
void raise(const char* name, const Arguments&... arguments) {
    const py::object type = errors_module().attr(name);
    py::set_error(type, call_python(type, arguments...));
}

void translate(std::exception_ptr thrown) {
    try {
        if (thrown) std::rethrow_exception(std::move(thrown));
    } catch (const InputError& error) {
        raise("InputError", error.what());
    } catch (const UncontrollableError& error) {
        raise("UncontrollableError", error.what(), as_array(error.poles()));
    } catch (const SingularEquationError& error) {
        raise("SingularEquationError", error.what(), error.eigenvalues());
    } catch (const NoSolutionError& error) {
        raise("NoSolutionError", error.what());
    } catch (const ResultOverflowError& error) {
        raise("ResultOverflowError", error.what());
    } catch (const SearchError& error) {
        raise("ConvergenceError", error.what(), as_array(error.gain()), as_array(error.poles()));
    } catch (const ConvergenceError& error) {
        raise("ConvergenceError", error.what());
    } catch (const Error& error) {
        raise("PolewrightError", error.what());
    } catch (const OutOfMemoryError& error) {
        raise("OutOfMemoryError", error.what());
    } catch (const std::bad_alloc&) {
        raise("OutOfMemoryError", "out of memory: even a short list could not be allocated");
    }
}

/// Does now what could not safely be done first on a daemon thread, or with memory short.
void prepare_for_threads() {
    prepare_placement_fields();  // and with its first array, the table of NumPy's functions
    // OpenBLAS maps a buffer at its first call, and ends the process if it cannot.
    Matrix unit = detail::identity(2);
    lapack::invert(unit);
    lapack::guard_forks();
    // It unmaps that buffer at exit, under any daemon thread that is still inside.
    Py_AtExit([] { lapack::close_gate(std::chrono::seconds(2)); });
}

/// The real values, and the upper one of each pair.
py::object one_of_each_pair(const ComplexArray& values) {
    std::vector<Complex> halves;
    for (const auto [real, imag] : detail::pair_conjugates(as_vector(values)))
        halves.emplace_back(real, std::abs(imag));
    return as_array(halves);
}

/// The orders at which the code changes path, so that tests can stand on both sides of each.
py::dict block_sizes() {
    py::dict sizes;
    sizes["chain_sweeps"] = kernels::chain_sweeps;
    sizes["chain_stride"] = kernels::chain_stride;
    sizes["unblocked_sweep"] = kernels::unblocked_order;
    sizes["unblocked_reduction"] = detail::ControllerForm::largest_unblocked_order;
    return sizes;
}

}  // namespace
}  // namespace polewright::bindings

PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
    namespace bindings = polewright::bindings;
    bindings::load_lapack_from_scipy();
    bindings::errors_module() = pybind11::module_::import("polewright._errors").release();
    bindings::prepare_for_threads();
    pybind11::register_local_exception_translator(bindings::translate);

    module.attr("MAX_ORDER") = polewright::max_order;
    module.attr("MAX_SPARSE_ORDER") = polewright::max_sparse_order;
    module.def("version", polewright::version);
    module.def("instruction_set", polewright::instruction_set);
    module.def("available_instruction_sets", polewright::available_instruction_sets);
    module.def("usable_cores", polewright::detail::usable_cores);
    module.def("block_sizes", bindings::block_sizes);
    module.def("one_of_each_pair", bindings::one_of_each_pair);
    bindings::bind_batch(module);
    bindings::bind_classical(module);
    bindings::bind_controllability(module);
    bindings::bind_controller(module);
    bindings::bind_equations(module);
    bindings::bind_frequency(module);
    bindings::bind_location(module);
    bindings::bind_output_feedback(module);
    bindings::bind_placement(module);
    bindings::bind_realization(module);
    bindings::bind_structure(module);
}
