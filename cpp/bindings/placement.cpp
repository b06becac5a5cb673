#include "placed.hpp"
#include "placement/judge/fragility.hpp"
#include "placement/single/shifted_solves.hpp"
#include "placement/small.hpp"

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

/// `extra` is what the function takes between the poles and the options.
template <class... Extra>
struct Placer {
    using Function = Placement (*)(MatrixView, MatrixView, const std::vector<Complex>&,
                                   const Extra&..., const PlaceOptions&);
};

/// The call gives None unless its arguments are plain.
template <class... Extra>
auto placing(typename Placer<Extra...>::Function function, bool is_observer = false) {
    return [=](const py::handle& first, const py::handle& second, const py::handle& request,
               const std::optional<Options>& given, const Extra&... extra) -> py::object {
        const std::optional<MatrixView> a = plain_matrix(first, 0);
        const std::optional<MatrixView> other = plain_matrix(second, is_observer ? 'r' : 'c');
        const std::optional<std::vector<Complex>> poles = plain_poles(request);
        if (!a || !other || !poles) return py::none();
        const PlaceOptions options = as_options(given, a->rows());
        const Placement result =
            without_gil([&] { return function(*a, *other, *poles, extra..., options); });
        return placement_fields(result, *a, *other, is_observer, options);
    };
}

/// For a result that is asked later what its gain achieves. It never warns.
py::object call_diagnose(const RealArray& a, const RealArray& left, const RealArray& right,
                         const ComplexArray& poles, bool with_vectors,
                         std::optional<bool> discrete) {
    const detail::Loop loop{as_view(a), as_view(left), as_view(right)};
    const Interrupt interrupt = signal_check(a.shape(0));
    return as_record(without_gil([&, p = as_vector(poles)] {
        if (auto found = with_vectors ? std::nullopt : check_small(loop, p, {discrete, p}))
            return std::move(*found);
        const detail::Target target(loop.a, p, {discrete, p}, interrupt);
        return diagnostics_of(examine(loop, target, with_vectors, interrupt));
    }));
}

double call_fragility(const RealArray& a, const RealArray& left, const RealArray& right,
                      const ComplexArray& poles, std::optional<bool> discrete) {
    const detail::Loop loop{as_view(a), as_view(left), as_view(right)};
    const Interrupt interrupt = signal_check(a.shape(0));
    return without_gil(
        [&, p = as_vector(poles)] { return fragility_of(loop, p, {discrete, p}, interrupt); });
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
    module.def("place_observer", placing<>(place_observer, true));
    module.def("place_partial", placing<Region>(place_partial));
    module.def("place_moving", placing<Region>(place_moving));
    module.def("place_moving", placing<std::vector<Complex>>(place_moving));
    module.def("time_shifted_solves", time_shifted_solves);
    module.def("fragility", call_fragility);
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
