#include "placement/api/lane_queue.hpp"
#include "stack.hpp"

namespace polewright::bindings {
namespace {

py::object call_place_batch(const RealArray& a, const RealArray& b,
                            const std::optional<RealArray>& e, const py::array& poles,
                            const std::optional<Options>& given, const py::object& progress,
                            bool is_schedule, bool between) {
    const Stack as(a, 2);
    const Stack bs(b, 2);
    const Stack es(e.value_or(a), 2);
    const Stack requests(poles, 1);
    const bool is_complex = poles.dtype().kind() == 'c';
    const bool is_shared = requests.is_one_item();
    const auto member = [&](Index k, Problem& problem) {
        problem.a = as.matrix(k);
        problem.b = bs.matrix(k);
        if (e) problem.e = es.matrix(k);
        // A thread keeps its `problem`, so one request for all is read once.
        if (!is_shared || problem.poles.empty()) requests.read_vector(k, is_complex, problem.poles);
    };
    const BatchShape shape{as.count(), b.shape(b.ndim() - 2), b.shape(b.ndim() - 1)};
    const PlaceOptions options = as_options(given, max_order);
    Index done = 0;
    const Interrupt show = now_and_then([&] { call_python(progress, done); });
    const auto report = [&, wanted = !progress.is_none()](Index count) {
        done = count;
        if (wanted) show();
    };
    const std::vector<Index> grid(b.shape(), b.shape() + b.ndim() - 2);
    auto result = std::make_unique<BatchPlacement>(without_gil([&] {
        const auto schedule = between ? place_proved_schedule : place_schedule;
        return is_schedule ? schedule(grid, shape.order, shape.inputs, member, options, report)
                           : detail::run_batch(shape, member, options, report, true);
    }));

    // The arrays share the result's memory, which may be most of the machine's.
    const BatchPlacement& found = *result;
    const py::capsule owner(result.release(),
                            [](void* owned) { delete static_cast<BatchPlacement*>(owned); });
    static const Record record("polewright._core.Batch", {"gains", "ok", "pole_errors",
                                                          "midpoint_errors", "reasons", "proved"});
    return record(
        py::array_t<double>(found.gains.rows() * shape.count, found.gains.data(), owner),
        py::array_t<std::uint8_t>(shape.count, found.ok.data(), owner),
        py::array_t<double>(options.check ? shape.count : 0, found.pole_errors.data(), owner),
        as_array(found.midpoint_errors), found.reasons, found.proved);
}

}  // namespace

void bind_batch(py::module_& module) { module.def("place_batch", call_place_batch); }

}  // namespace polewright::bindings
