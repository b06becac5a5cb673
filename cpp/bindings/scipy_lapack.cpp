// The LAPACK table for Python: SciPy's own routines, so that the wheel carries no BLAS and starts
// no further thread pool.
#include <string>
#include <string_view>
#include <type_traits>

#include "bindings.hpp"
#include "lapack/table.hpp"

namespace polewright {
namespace {

namespace py = pybind11;

lapack::Table& scipy_table() {
    static lapack::Table routines{};
    return routines;
}

/// A capsule is named by its C signature. SciPy can be built with 64-bit integers, and then has
/// fewer `int *` arguments than the table.
template <class... Arguments>
void load(void (*&routine)(Arguments...), const std::string& library, const char* name) {
    const py::object capsules =
        py::module_::import(("scipy.linalg.cython_" + library).c_str()).attr("__pyx_capi__");
    const auto capsule = capsules[name].cast<py::capsule>();
    const std::string_view signature = capsule.name();
    int integers = 0;
    for (const std::string_view argument : {"(int *", " int *"}) {
        for (auto at = signature.find(argument); at != std::string_view::npos;
             at = signature.find(argument, at + 1)) {
            ++integers;
        }
    }
    if (integers != (int{std::is_same_v<Arguments, lapack::I>} + ...)) {
        throw py::import_error("polewright needs a SciPy whose LAPACK takes 32-bit integers, but " +
                               std::string(name) + " has the signature " + std::string(signature));
    }
    routine = reinterpret_cast<void (*)(Arguments...)>(capsule.get_pointer());
}

}  // namespace

const lapack::Table& lapack::table() { return scipy_table(); }

void bindings::load_lapack_from_scipy() {
#define POLEWRIGHT_LOAD(library, name, arguments) load(scipy_table().name, #library, #name);
    POLEWRIGHT_ROUTINES(POLEWRIGHT_LOAD)
}

}  // namespace polewright
