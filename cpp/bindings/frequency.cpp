#include "bindings.hpp"

namespace polewright::bindings {
namespace {

/// Whether time is discrete, the sampling period, and E.
using Timing = std::tuple<bool, std::optional<double>, py::object>;

/// The order does not bound the time, since a small system may have many inputs.
FrequencyOptions frequency_options(const Timing& timing) {
    const auto& [discrete, dt, e] = timing;
    return {discrete, dt, optional_matrix(e), signal_check()};
}

py::object call_peak_gain(const FourArrays& system, const Timing& timing) {
    const FrequencyOptions options = frequency_options(timing);
    const PeakGain found =
        without_gil([&, g = as_system(system)] { return peak_gain(g.a, g.b, g.c, g.d, options); });
    return py::make_tuple(found.value, found.lower, found.upper, found.frequency, found.warning);
}

py::object call_stability_radius(const RealArray& a, const RealArray& b, const RealArray& c,
                                 const Timing& timing) {
    const FrequencyOptions options = frequency_options(timing);
    const StabilityRadius found = without_gil([&, a = as_view(a), b = as_view(b), c = as_view(c)] {
        return stability_radius(a, b, c, options);
    });
    return py::make_tuple(found.value, found.lower, found.upper, found.frequency,
                          as_array(found.perturbation), found.warning);
}

py::object call_gain_margins(const RealArray& a, const RealArray& b, const RealArray& gain,
                             const Timing& timing) {
    const FrequencyOptions options = frequency_options(timing);
    return margins_record(without_gil([&, a = as_view(a), b = as_view(b), k = as_view(gain)] {
        return margins(a, b, k, options);
    }));
}

py::object call_controller_margins(const FourArrays& plant, const FourArrays& controller,
                                   const Timing& timing) {
    const FrequencyOptions options = frequency_options(timing);
    return margins_record(
        without_gil([&, first = as_system(plant), second = as_system(controller)] {
            return margins(first, second, options);
        }));
}

}  // namespace

py::object margins_record(const Margins& found) {
    static const Record record(
        "polewright._core.Margins",
        {"stable", "inputs", "disk", "disk_frequency", "peak_sensitivity", "warning"});
    Matrix inputs(static_cast<Index>(found.inputs.size()), 5);
    for (Index i = 0; i < inputs.rows(); ++i) {
        const InputMargins& one = found.inputs[i];
        Index j = 0;
        for (const double x : {one.gain_lower, one.gain_upper, one.phase, one.delay, one.crossover})
            inputs(i, j++) = x;
    }
    return record(found.stable, as_array(inputs), found.disk, found.disk_frequency,
                  found.peak_sensitivity, found.warning);
}

void bind_frequency(py::module_& module) {
    module.def("peak_gain", call_peak_gain);
    module.def("stability_radius", call_stability_radius);
    module.def("gain_margins", call_gain_margins);
    module.def("controller_margins", call_controller_margins);
}

}  // namespace polewright::bindings
