#include "bindings.hpp"
#include "controller/sampling.hpp"
#include "core/arithmetic.hpp"

namespace polewright::bindings {
namespace {

/// Poles, regions, a gain, placement's options and the seed.
using Request = std::tuple<std::vector<Complex>, std::vector<Region>, py::object,
                           std::optional<Options>, std::uint64_t>;
/// Whether the plant is sampled, the period, the delay, and the two limits.
using Loop =
    std::tuple<bool, std::optional<double>, double, std::vector<double>, std::vector<double>>;

PoleRequest as_request(const Request& given) {
    const auto& [poles, regions, gain, options, seed] = given;
    PoleRequest request = poles;
    request.regions = regions;
    request.gain = optional_matrix(gain);
    request.options = as_options(options, 0);
    request.seed = seed;
    return request;
}

LoopOptions as_loop(const Loop& given) {
    const auto& [discrete, dt, delay, lower, upper] = given;
    return {discrete, dt, delay, lower, upper, signal_check()};
}

py::tuple four_arrays(const StateSpace& system) {
    return py::make_tuple(as_array(system.a), as_array(system.b), as_array(system.c),
                          as_array(system.d));
}

py::object optional_array(const std::optional<Matrix>& m) { return m ? as_array(*m) : py::none(); }

py::object controller_record(const Controller& c) {
    static const Record record(
        "polewright._core.Controller",
        {"system", "anti_windup", "lower", "upper", "plant", "delay_states", "tracked",
         "measures_state", "gain", "feedforward", "observer_gain", "model", "poles", "steady_state",
         "margins", "warning", "worst_plant", "plant_poles", "pid"});
    return record(
        four_arrays(c.system), as_array(c.anti_windup), as_array(c.lower), as_array(c.upper),
        four_arrays(c.plant), c.delay_states, as_tuple(c.tracked), c.measures_state,
        as_array(c.gain), as_array(c.feedforward), optional_array(c.observer_gain),
        py::make_tuple(as_array(c.model_a), as_array(c.model_b)), as_array(c.poles),
        optional_array(c.steady_state), margins_record(c.margins), c.warning, c.worst_plant,
        as_arrays(c.plant_poles),
        c.pid ? py::object(four_arrays({c.pid->kp, c.pid->ki, c.pid->kd, c.pid->tf})) : py::none());
}

py::object call_design_controller(const FourArrays& plant, const py::object& e, const Loop& loop,
                                  const Request& poles,
                                  const std::optional<Request>& observer_poles, int observer,
                                  bool integral, const std::vector<double>& resonant,
                                  const std::optional<std::vector<Index>>& tracked,
                                  std::optional<bool> feedforward) {
    const ControllerOptions options{
        as_loop(loop),
        observer_poles ? std::optional(as_request(*observer_poles)) : std::nullopt,
        static_cast<Observer>(observer),
        integral,
        resonant,
        tracked,
        feedforward,
        optional_matrix(e)};
    const PoleRequest request = as_request(poles);
    return controller_record(without_gil(
        [&, system = as_system(plant)] { return design_controller(system, request, options); }));
}

py::object call_tune_controller(const std::vector<std::pair<FourArrays, py::object>>& given,
                                const std::vector<Region>& regions, const Loop& loop, Index order,
                                int form, std::optional<double> max_speed,
                                std::optional<double> min_disk, std::uint64_t seed,
                                std::optional<Index> budget, const py::object& progress) {
    std::vector<PlantSet::Member> plants;
    for (const auto& [arrays, e] : given) {
        const auto [a, b, c, d] = as_system(arrays);
        plants.push_back({Matrix(a), Matrix(b), Matrix(c), Matrix(d), optional_matrix(e)});
    }
    const TuningOptions options{
        as_loop(loop), order,  static_cast<TunedForm>(form), max_speed, min_disk,
        seed,          budget, as_progress(progress)};
    return controller_record(
        without_gil([&] { return tune_controller(plants, regions, options); }));
}

/// With its delay states.
py::object call_sample_plant(const FourArrays& plant, const py::object& e, const Loop& loop) {
    const LoopOptions options = as_loop(loop);
    return four_arrays(without_gil([&, system = as_system(plant), mass = optional_matrix(e)] {
        const detail::DefaultArithmetic arithmetic;
        return detail::sample(detail::checked_plant(system, mass, options.interrupt), options)
            .with_delay_states();
    }));
}

py::object call_choose_poles(Index order, double scale, bool is_time, int prototype) {
    const auto choose = is_time ? poles_for_settling_time : poles_for_bandwidth;
    return as_array(
        without_gil([&] { return choose(order, scale, static_cast<Prototype>(prototype)); }));
}

}  // namespace

void bind_controller(py::module_& module) {
    module.def("design_controller", call_design_controller);
    module.def("tune_controller", call_tune_controller);
    module.def("sample_plant", call_sample_plant);
    module.def("choose_poles", call_choose_poles);
}

}  // namespace polewright::bindings
