#include "controller/sampling.hpp"

#include "controller/algebra.hpp"
#include "core/rounding.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "frequency/system.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

/// The loop has each of them twice, and its margins take O(n^3) operations.
constexpr double most_delay_states = 250;

/// The delay in samples. One that is whole but for the rounding of its quotient is made so.
double samples_of_delay(const LoopOptions& options, Index inputs) {
    if (!(options.delay >= 0 && options.delay < infinity))
        throw InputError("delay must be finite and not negative, but is " + to_text(options.delay));
    if (options.delay == 0) return 0;
    if (!options.dt)
        throw InputError("delay needs dt, since only a sampled controller can hold one");
    double samples = options.delay / *options.dt;
    if (std::abs(samples - std::round(samples)) <= 1e-9 * samples) samples = std::round(samples);
    if (std::ceil(samples) * static_cast<double>(inputs) > most_delay_states) {
        throw InputError("delay is " + to_text(samples) + " samples, which takes more than " +
                         to_text(most_delay_states) + " states to remember; choose a longer dt");
    }
    if (options.discrete && samples != std::round(samples)) {
        throw InputError("delay is " + to_text(samples) +
                         " samples, but for a plant that is sampled already it must be a whole "
                         "number of them; pass the continuous plant");
    }
    return samples;
}

}  // namespace

std::pair<Matrix, Matrix> hold_for(const Matrix& a, const Matrix& b, double t) {
    const Index n = a.rows();
    if (n == 0) return {a, b};
    const std::vector<int> units = balancing_units(a, {});
    Matrix step = t * in_units(a, units, units);
    require_in_range(step, "the sampled plant");
    const int halvings = std::max(exponent_of(std::max(size_of(step), 0.25)) + 2, 0);
    scale_binary(step, -halvings);

    // The series goes on past a chain of integrators, whose far entries are tiny but matter.
    Matrix mean = identity(n);
    for (Index term = 16 + std::min<Index>(n, 24); term >= 2; --term)
        mean = plus_identity((1 / static_cast<double>(term)) * (step * mean), 1);
    Matrix change = step * mean;
    Matrix driven = scale_binary(t, -halvings) * (mean * in_units(b, units, {}));
    for (int k = 0; k < halvings; ++k) {
        driven = (2 * driven) + (change * driven);
        change = (2 * change) + (change * change);
        require_in_range(change, "the sampled plant");
    }
    std::vector<int> back = units;
    for (int& unit : back) unit = -unit;
    return {in_units(change, back, back), in_units(driven, back, {})};
}

StateSpace checked_plant(const SystemView& plant, const std::optional<Matrix>& e,
                         const Interrupt& interrupt) {
    WideSystem system = standard_system(plant, {false, {}, e, interrupt});
    if (system.d.cols() == 0) throw InputError("plant must have an input, but B has no column");
    return {std::move(system.a.high), std::move(system.b.high), std::move(system.c.high),
            std::move(system.d)};
}

DelayedPlant sample(const StateSpace& plant, const LoopOptions& options) {
    if (options.dt && !(*options.dt > 0 && *options.dt < infinity))
        throw InputError("dt must be positive and finite, but is " + to_text(*options.dt));
    if (options.discrete && !options.dt)
        throw InputError("the plant is sampled, but its period is not known; pass dt");
    const Index m = plant.b.cols();
    const double samples = samples_of_delay(options, m);
    const auto delays = static_cast<Index>(std::ceil(samples));
    const Matrix oldest = selector(m * delays, m, m * (delays + 1));
    DelayedPlant result{
        {plant.a, plant.b * oldest, plant.c, plant.d * oldest}, m, delays, options.dt};
    if (!options.dt || options.discrete) return result;

    const auto [change, driven] = hold_for(plant.a, plant.b, *options.dt);
    result.a = plus_identity(change, 1);
    result.b = driven * oldest;
    if (const double late = std::ceil(samples) - samples; late > 0) {
        // The oldest input acts for the first part of the period, and the next for the rest.
        const auto [carried, by_next] = hold_for(plant.a, plant.b, late * *options.dt);
        const Matrix by_oldest = hold_for(plant.a, plant.b, (1 - late) * *options.dt).second;
        result.b = ((by_oldest + (carried * by_oldest)) * oldest) +
                   (by_next * selector(m * (delays - 1), m, m * (delays + 1)));
    }
    require_in_range(side_by_side(result.a, result.b), "the sampled plant");
    return result;
}

StateSpace DelayedPlant::with_delay_states() const {
    const Index past = inputs * delays;
    const Matrix driven = stacked(b, selector(0, past, inputs + past));
    return {side_by_side(stacked(a, Matrix(past, order())), columns_of(driven, inputs, past)),
            columns_of(driven, 0, inputs), side_by_side(c, columns_of(d, inputs, past)),
            columns_of(d, 0, inputs)};
}

}  // namespace polewright::detail
