// The extension module polewright._core, and the translation of its errors.
#include "bindings.hpp"
#include "kernels/kernels.hpp"
#include "reduction/controller_form.hpp"

namespace polewright::bindings {
namespace {

/// The classes are defined in Python, where they can have two bases and be pickled.
template <class... Arguments>
void raise(const char* name, const Arguments&... arguments) {
    const py::object type = py::module_::import("polewright._errors").attr(name);
    py::set_error(type, type(arguments...));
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
    } catch (const ConvergenceError& error) {
        raise("ConvergenceError", error.what());
    } catch (const Error& error) {
        raise("PolewrightError", error.what());
    }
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

PYBIND11_MODULE(_core, module) {
    namespace bindings = polewright::bindings;
    bindings::load_lapack_from_scipy();
    pybind11::register_local_exception_translator(bindings::translate);

    module.attr("MAX_ORDER") = polewright::max_order;
    module.def("version", polewright::version);
    module.def("instruction_set", polewright::instruction_set);
    module.def("available_instruction_sets", polewright::available_instruction_sets);
    module.def("block_sizes", bindings::block_sizes);
    bindings::bind_batch(module);
    bindings::bind_classical(module);
    bindings::bind_controllability(module);
    bindings::bind_equations(module);
    bindings::bind_location(module);
    bindings::bind_placement(module);
    bindings::bind_structure(module);
}
