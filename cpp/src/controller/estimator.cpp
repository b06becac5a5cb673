#include "controller/estimator.hpp"

#include "controller/algebra.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "reduction/system_units.hpp"

namespace polewright::detail {
namespace {

/// The states that the outputs leave open, by elimination with complete pivoting in fitted units.
std::vector<Index> unmeasured_states(const DelayedPlant& plant) {
    Matrix c = in_units(
        plant.c, {},
        fit_system_units(plus_identity(plant.a, -plant.rest()), plant.b, plant.c, plant.d).states);
    std::vector<Index> states = first_indices(plant.order());
    for (Index i = 0; i < c.rows() && !states.empty(); ++i) {
        const auto best = std::max_element(states.begin(), states.end(), [&](Index x, Index y) {
            return std::abs(c(i, x)) < std::abs(c(i, y));
        });
        const Index pivot = *best;
        states.erase(best);
        for (Index k = i + 1; k < c.rows() && c(i, pivot) != 0; ++k) {
            const double factor = c(k, pivot) / c(i, pivot);
            for (const Index j : states) c(k, j) -= factor * c(i, j);
        }
    }
    return states;
}

/// Nothing in a plant of unconnected parts relates the units of one to those of another, but the
/// feedback does. An observer that joined the parts in other units would leave the loop no margin.
/// So it is placed in the feedback's `units`, unless an option refers to the user's.
FoundGain observer_gain(GainTask task, const std::vector<int>& units, const PoleRequest& request,
                        const LoopOptions& loop) {
    const PlaceOptions& o = request.options;
    const bool is_free_of_units =
        o.objective != Objective::gain && o.objective != Objective::conditioning &&
        o.method == Method::automatic && o.gain_weight == 0 && !o.near_gain && !o.eigenvectors;
    if (task.b.cols() < 2 || request.poles.empty() || !request.regions.empty() || !is_free_of_units)
        return gain_for(task, request, loop);
    std::vector<int> dual = units;
    for (int& exponent : dual) exponent = -exponent;
    task.a = in_units(task.a, dual, dual);
    task.b = in_units(task.b, dual, {});
    const double rate = largest_entry(plus_identity(task.a, loop.dt ? -1 : 0));
    std::vector<int> outputs(task.b.cols());
    for (Index j = 0; j < task.b.cols(); ++j) {
        const double size = largest_entry(columns_of(task.b, j, 1));
        if (std::isnormal(size) && std::isnormal(rate))
            outputs[j] = exponent_of(rate) - exponent_of(size);
    }
    task.b = in_units(task.b, {}, outputs);
    FoundGain found = gain_for(task, request, loop);
    found.gain = in_units(found.gain, dual, outputs);
    return found;
}

/// With the measured e = C x and the other states w, it estimates z = w - L e.
Estimator reduced_observer(const DelayedPlant& plant, const std::vector<int>& units,
                           const PoleRequest& request, const LoopOptions& loop) {
    const Index n = plant.order();
    const Index p = plant.c.rows();
    const std::vector<Index> unmeasured = unmeasured_states(plant);
    const Matrix others = rows_of(identity(n), unmeasured);
    const std::optional<Matrix> inverse =
        p <= n ? left_divide(stacked(plant.c, others), identity(n)) : std::nullopt;
    if (!inverse) {
        throw InputError(
            "observer 'reduced' needs outputs that are independent, but the rows of C are not");
    }
    const Matrix of_measured = columns_of(*inverse, 0, p);
    const Matrix of_others = columns_of(*inverse, p, n - p);
    // Without the identity, which would drown the digits of a quickly sampled plant.
    const Matrix rates = plus_identity(plant.a, -plant.rest());
    const Matrix moved = rates * of_others;
    std::vector<int> own;
    own.reserve(unmeasured.size());
    for (const Index state : unmeasured) own.push_back(units[state]);
    FoundGain found = observer_gain(
        {transpose(plus_identity(others * moved, plant.rest())), transpose(plant.c * moved), true,
         counted(n, "state") + " less " + counted(p, "output")},
        own, request, loop);
    const Matrix to_own = others - (found.gain * plant.c);
    const Matrix direct = of_measured + (of_others * found.gain);
    return {plus_identity(to_own * moved, plant.rest()),
            to_own * rates * direct,
            to_own * plant.b,
            of_others,
            direct,
            std::move(found)};
}

}  // namespace

Estimator estimator_for(const DelayedPlant& plant, std::vector<int> units,
                        const ControllerOptions& options) {
    const Index n = plant.order();
    if (!options.observer_poles) {
        if (options.observer != Observer::predictor)
            throw InputError("observer needs observer_poles; without them the state is measured");
        return {Matrix(), Matrix(0, n), Matrix(0, plant.b.cols()), Matrix(n, 0), identity(n), {}};
    }
    units.resize(n);
    if (options.observer == Observer::reduced)
        return reduced_observer(plant, units, *options.observer_poles, options);
    const bool is_current = options.observer == Observer::current;
    if (is_current && !plant.dt)
        throw InputError("observer 'current' needs dt, since it is for a sampled loop");
    FoundGain found =
        observer_gain({transpose(plant.a), transpose(is_current ? plant.c * plant.a : plant.c),
                       true, "the plant's " + counted(n, "state")},
                      units, *options.observer_poles, options);
    const Matrix gain = found.gain;
    const Matrix kept = is_current ? identity(n) - (gain * plant.c) : identity(n);
    const Matrix from_outputs = is_current ? plant.a * gain : gain;
    return {plant.a - (from_outputs * plant.c),
            from_outputs,
            plant.b,
            kept,
            is_current ? gain : Matrix(n, plant.c.rows()),
            std::move(found)};
}

}  // namespace polewright::detail
