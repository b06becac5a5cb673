#include "placed.hpp"
#include "reduction/feedthrough.hpp"
#include "stack.hpp"

namespace polewright::bindings {
namespace {

/// D, pattern, near, seed, budget, time base, tol, progress, E and the free poles' region.
using Search = std::tuple<py::object, py::object, py::object, std::uint64_t, std::optional<Index>,
                          std::optional<bool>, std::optional<double>, py::object, py::object,
                          std::vector<Region>>;

FeedbackOptions as_search_options(const Search& given) {
    const auto& [d, pattern, near_gain, seed, budget, discrete, tol, progress, e, region] = given;
    return {optional_matrix(d),
            optional_matrix(pattern),
            optional_matrix(near_gain),
            seed,
            budget,
            discrete,
            tol,
            as_progress(progress),
            signal_check(),
            optional_matrix(e),
            region};
}

/// The fields, and the gain on the states.
py::object search_fields(const Placement& result, const detail::PlantView& plant,
                         std::optional<bool> discrete) {
    const Matrix on_states = without_gil([&] { return plant.gain_on_states(result.gain); });
    PlaceOptions asked;
    asked.discrete = discrete;
    const py::dict fields = placement_fields(result, plant.a, plant.b, false, asked);
    fields["free_poles"] = frozen(as_array(result.free_poles));
    if (result.worst_plant) {
        fields["worst_plant"] = *result.worst_plant;
        fields["plant_poles"] = as_arrays(result.plant_poles);
        fields["proved"] = result.proved;
    }
    return py::make_tuple(fields, as_array(on_states));
}

/// `Aim` is the poles or the regions.
template <class Aim, Placement (*Place)(MatrixView, MatrixView, MatrixView, const Aim&,
                                        const FeedbackOptions&)>
py::object call_search(const RealArray& a, const RealArray& b, const RealArray& c, const Aim& aim,
                       const Search& given) {
    const FeedbackOptions options = as_search_options(given);
    const detail::PlantView plant{as_view(a), as_view(b), as_view(c),
                                  options.feedthrough ? options.feedthrough->view() : MatrixView()};
    return search_fields(
        without_gil([&] { return Place(plant.a, plant.b, plant.c, aim, options); }), plant,
        options.discrete);
}

py::object call_place_set(const FourArrays& stacks, const std::optional<RealArray>& e, bool between,
                          const std::vector<Region>& regions, const Search& given) {
    const FeedbackOptions options = as_search_options(given);
    const Stack a(stacks[0], 2);
    const Stack b(stacks[1], 2);
    const Stack c(stacks[2], 2);
    const Stack d(stacks[3], 2);
    const Stack masses(e.value_or(stacks[0]), 2);
    PlantSet set{{}, {stacks[0].shape(), stacks[0].shape() + stacks[0].ndim() - 2}, between};
    const Placement result = without_gil([&] {
        for (Index k = 0; k < a.count(); ++k) {
            set.plants.push_back({Matrix(a.matrix(k)), Matrix(b.matrix(k)), Matrix(c.matrix(k)),
                                  Matrix(d.matrix(k))});
            if (e) set.plants.back().e = Matrix(masses.matrix(k));
        }
        return place_in_region(set, regions, options);
    });
    const PlantSet::Member& worst = set.plants[result.worst_plant.value_or(0)];
    return search_fields(result, {worst.a, worst.b, worst.c, worst.d}, options.discrete);
}

}  // namespace

void bind_output_feedback(py::module_& module) {
    module.def("place_output", call_search<std::vector<Complex>, place_output>);
    module.def("place_in_region", call_search<std::vector<Region>, place_in_region>);
    module.def("place_set", call_place_set);
}

}  // namespace polewright::bindings
