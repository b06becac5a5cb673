#include "bindings.hpp"
#include "placement/check.hpp"
#include "placement/shifted_solves.hpp"

namespace polewright::bindings {
namespace {

py::tuple diagnostic_fields(const Diagnostics& found) {
    return py::make_tuple(as_array(found.poles), found.pole_error, found.eigenvector_condition,
                          as_array(found.eigenvectors), found.warning);
}

/// `extra` is what the function takes between the poles and the options.
template <auto Place, class... Extra>
py::tuple call_place(const RealArray& a, const RealArray& b, const ComplexArray& poles,
                     const Options& given, const Extra&... extra) {
    const PlaceOptions options = as_options(given, a.shape(0));
    const Placement result = without_gil([&, a = as_view(a), b = as_view(b), p = as_vector(poles)] {
        return Place(a, b, p, extra..., options);
    });
    py::list blocks;
    for (const JordanBlock& block : result.jordan_blocks)
        blocks.append(py::make_tuple(block.pole, block.size));
    const Optimization search = result.optimization.value_or(Optimization{});
    return py::make_tuple(
        as_array(result.gain), as_array(result.requested_poles),
        as_array(result.uncontrollable_poles), as_array(result.kept_poles),
        static_cast<int>(result.method), static_cast<int>(result.precision), result.sensitivity,
        py::make_tuple(search.iterations, search.last_decrease),
        options.basis ? py::object(py::make_tuple(as_array(result.basis), blocks)) : py::none(),
        result.diagnostics ? py::object(diagnostic_fields(*result.diagnostics)) : py::none());
}

py::tuple call_diagnose(const RealArray& a, const RealArray& b, const RealArray& gain,
                        const ComplexArray& poles, bool condition) {
    return diagnostic_fields(without_gil(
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

/// For the benchmark: the seconds that the shifted solves alone take.
double time_shifted_solves(const RealArray& a, const RealArray& b, const ComplexArray& poles,
                           bool extended, Index workers) {
    detail::PreparedPair pair(a.shape(0), extended);
    pair.prepare(as_view(a), as_view(b), detail::pair_conjugates(as_vector(poles)), {}, true);
    detail::Chains chains(pair);
    const auto start = std::chrono::steady_clock::now();
    chains.solve(workers, {});
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void bind_placement(py::module_& module) {
    module.def("place", call_place<place>);
    module.def("place_observer", call_place<place_observer>);
    module.def("place_partial", call_place<place_partial, Region>);
    module.def("time_shifted_solves", time_shifted_solves);
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
