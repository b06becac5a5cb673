#include "core/validate.hpp"
#include "placed.hpp"
#include "placement/api/arguments.hpp"
#include "placement/evaluate/fragility.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/methods/single/shifted_solves.hpp"
#include "placement/solve/small.hpp"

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

/// The loop of a result that is asked later what its gain achieves.
detail::Problem problem_of(const RealArray& a, const RealArray& b, const py::object& e,
                           const ComplexArray& poles, std::optional<bool> discrete) {
    PlaceOptions options;
    options.interrupt = signal_check(a.shape(0));
    options.discrete = discrete;
    options.e = optional_matrix(e);
    return {as_view(a), as_view(b), as_vector(poles), std::move(options)};
}

py::object call_diagnose(const RealArray& a, const RealArray& left, const RealArray& right,
                         const py::object& e, const ComplexArray& poles, bool with_vectors,
                         std::optional<bool> discrete) {
    detail::Problem problem = problem_of(a, left, e, poles, discrete);
    problem.options.eigenvector_condition = with_vectors;
    return as_record(
        without_gil([&, gain = as_view(right)] { return diagnose_gain(problem, gain, false); }));
}

/// `outputs` are C and D.
double call_fragility(const RealArray& a, const RealArray& b, const RealArray& gain,
                      const py::object& e,
                      const std::optional<std::pair<RealArray, RealArray>>& outputs,
                      const ComplexArray& poles, std::optional<bool> discrete) {
    detail::Problem problem = problem_of(a, b, e, poles, discrete);
    if (outputs) {
        problem.c = as_view(outputs->first);
        problem.d = as_view(outputs->second);
    }
    return without_gil([&, k = as_view(gain)] {
        return fragility_of(problem, k, problem.poles, {discrete, problem.poles});
    });
}

py::object call_diagnose_values(const ComplexArray& values, const ComplexArray& poles, double rate,
                                std::optional<bool> discrete) {
    const std::vector<Complex> request = as_vector(poles);
    return as_record(
        detail::diagnose_values(as_vector(values), {rate, request, {discrete, request}, {}}));
}

/// `chosen` is None, rough values, or a region that moves unless it `is_kept`.
py::object call_place_subspace(
    const RealArray& basis, const RealArray& a_product, const RealArray& e_product,
    const RealArray& b, const ComplexArray& poles, const std::optional<Options>& given,
    const std::optional<std::variant<const Region*, std::vector<Complex>>>& chosen, bool is_kept,
    const RealArray& units) {
    detail::ModeSelection selection;
    if (chosen && chosen->index() == 0)
        (is_kept ? selection.keep : selection.move) = std::get<0>(*chosen);
    if (chosen) selection.rough_values = std::get_if<1>(&*chosen);
    const LeftSubspace space{as_view(basis), as_view(a_product), as_view(e_product)};
    const PlaceOptions options = as_options(given, basis.shape(1));
    const Placement result =
        without_gil([&, b = as_view(b), p = as_vector(poles), states = as_view(units)] {
            return place_on_subspace(space, b, p, selection, options, states);
        });
    return placement_fields(result, {}, {}, false, options);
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
    const auto start = std::chrono::steady_clock::now();
    const detail::Chains chains(pair, extended, workers, {});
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

    module.def("diagnose_values", call_diagnose_values);
    module.def("place_subspace", call_place_subspace);
    module.def("require_request",
               [](const ComplexArray& poles, const std::optional<Options>& given) {
                   detail::require_options(as_options(given, 0));
                   detail::pair_conjugates(as_vector(poles));
               });
    module.def("diagnose", call_diagnose);
    module.def("assign_first_row", call_assign_first_row);
}

}  // namespace polewright::bindings
