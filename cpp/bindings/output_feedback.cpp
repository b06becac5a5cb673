#include "placed.hpp"
#include "reduction/feedthrough.hpp"

namespace polewright::bindings {
namespace {

/// D, pattern, near, seed, budget, time base, tol, progress, E and the free poles' region.
using Search = std::tuple<py::object, py::object, py::object, std::uint64_t, std::optional<Index>,
                          std::optional<bool>, std::optional<double>, py::object, py::object,
                          std::vector<Region>>;

FeedbackOptions as_search_options(const Search& given) {
    const auto& [d, pattern, near_gain, seed, budget, discrete, tol, progress, e, region] = given;
    FeedbackOptions options{optional_matrix(d),
                            optional_matrix(pattern),
                            optional_matrix(near_gain),
                            seed,
                            budget,
                            discrete,
                            tol,
                            {},
                            signal_check(),
                            optional_matrix(e),
                            region};
    if (!progress.is_none()) {
        options.progress = [function = py::handle(progress)](Index used, Index limit) {
            with_gil([&] { call_python(function, used, limit); });
        };
    }
    return options;
}

/// `Aim` is the poles or the regions. Gives the fields, and the gain on the states.
template <class Aim, Placement (*Place)(MatrixView, MatrixView, MatrixView, const Aim&,
                                        const FeedbackOptions&)>
py::object call_search(const RealArray& a, const RealArray& b, const RealArray& c, const Aim& aim,
                       const Search& given) {
    const FeedbackOptions options = as_search_options(given);
    const detail::PlantView plant{as_view(a), as_view(b), as_view(c),
                                  options.feedthrough ? options.feedthrough->view() : MatrixView()};
    Matrix on_states;
    const Placement result = without_gil([&] {
        Placement found = Place(plant.a, plant.b, plant.c, aim, options);
        on_states = plant.gain_on_states(found.gain);
        return found;
    });
    PlaceOptions asked;
    asked.discrete = options.discrete;
    const py::dict fields = placement_fields(result, plant.a, plant.b, false, asked);
    fields["free_poles"] = frozen(as_array(result.free_poles));
    return py::make_tuple(fields, as_array(on_states));
}

}  // namespace

void bind_output_feedback(py::module_& module) {
    module.def("place_output", call_search<std::vector<Complex>, place_output>);
    module.def("place_in_region", call_search<std::vector<Region>, place_in_region>);
}

}  // namespace polewright::bindings
