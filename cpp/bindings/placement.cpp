#include "bindings.hpp"
#include "placement/judge/check.hpp"
#include "placement/single/shifted_solves.hpp"

namespace polewright::bindings {
namespace {

py::object as_record(const Diagnostics& found) {
    static const Record record("polewright._core.Diagnostics",
                               {"poles", "pole_error", "condition", "eigenvectors", "warning"});
    return record(
        as_array(found.poles), found.pole_error, found.eigenvector_condition,
        found.eigenvector_condition ? py::object(as_array(found.eigenvectors)) : py::none(),
        found.warning);
}

py::object as_record(const Placement& result, bool with_basis) {
    static const Record record(
        "polewright._core.Placed",
        {"gain", "requested_poles", "uncontrollable_poles", "kept_poles", "method", "precision",
         "sensitivity", "search", "basis", "jordan_blocks", "discrete", "diagnostics"});
    py::list blocks;
    for (const JordanBlock& block : result.jordan_blocks)
        blocks.append(py::make_tuple(block.pole, block.size));
    const Optimization search = result.optimization.value_or(Optimization{});
    return record(as_array(result.gain), as_array(result.requested_poles),
                  as_array(result.uncontrollable_poles), as_array(result.kept_poles),
                  static_cast<int>(result.method), static_cast<int>(result.precision),
                  result.sensitivity, py::make_tuple(search.iterations, search.last_decrease),
                  with_basis ? py::object(as_array(result.basis)) : py::none(),
                  with_basis ? py::object(py::tuple(blocks)) : py::none(), result.discrete,
                  result.diagnostics ? as_record(*result.diagnostics) : py::none());
}

/// `extra` is what the function takes between the poles and the options.
template <class... Extra>
struct Placer {
    using Function = Placement (*)(MatrixView, MatrixView, const std::vector<Complex>&,
                                   const Extra&..., const PlaceOptions&);
};

template <class... Extra>
auto placing(typename Placer<Extra...>::Function function) {
    return [function](const RealArray& a, const RealArray& b, const ComplexArray& poles,
                      const Options& given, const Extra&... extra) {
        const PlaceOptions options = as_options(given, a.shape(0));
        return as_record(without_gil([&, a = as_view(a), b = as_view(b), p = as_vector(poles)] {
                             return function(a, b, p, extra..., options);
                         }),
                         options.basis);
    };
}

/// For a result that is asked later what its gain achieves. It never warns.
py::object call_diagnose(const RealArray& a, const RealArray& left, const RealArray& right,
                         const ComplexArray& poles, bool with_vectors,
                         std::optional<bool> discrete) {
    const detail::Loop loop{as_view(a), as_view(left), as_view(right)};
    const Interrupt interrupt = signal_check(a.shape(0));
    return as_record(without_gil([&, p = as_vector(poles)] {
        const detail::Target target(loop.a, p, {discrete, p}, interrupt);
        return diagnostics_of(examine(loop, target, with_vectors, interrupt));
    }));
}

py::object call_assign_first_row(const RealArray& h, const ComplexArray& poles, int precision) {
    return as_array(without_gil([h = as_view(h), p = as_vector(poles), precision] {
        return assign_first_row(h, p, static_cast<Precision>(precision), signal_check(h.cols()));
    }));
}

/// For the benchmark: the seconds that the shifted solves alone take.
double time_shifted_solves(const RealArray& a, const RealArray& b, const ComplexArray& poles,
                           bool extended, Index workers) {
    detail::PreparedPair pair(a.shape(0), extended);
    pair.prepare(as_view(a), as_view(b), detail::pair_conjugates(as_vector(poles)), PlaceOptions{},
                 true);
    detail::Chains chains(pair);
    const auto start = std::chrono::steady_clock::now();
    chains.solve(workers, {});
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void bind_placement(py::module_& module) {
    module.def("place", placing<>(place));
    module.def("place_observer", placing<>(place_observer));
    module.def("place_partial", placing<Region>(place_partial));
    module.def("place_moving", placing<Region>(place_moving));
    module.def("place_moving", placing<std::vector<Complex>>(place_moving));
    module.def("time_shifted_solves", time_shifted_solves);
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
