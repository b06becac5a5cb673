// State feedback, an observer and an internal model, joined into one controller.
#include "controller/algebra.hpp"
#include "controller/assembly.hpp"
#include "controller/estimator.hpp"
#include "controller/internal_model.hpp"
#include "core/arithmetic.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "frequency/system.hpp"
#include "reduction/system_units.hpp"

namespace polewright {
namespace {

using namespace detail;

bool has_feedforward(const ControllerOptions& options) {
    return options.feedforward.value_or(!options.integral);
}

std::vector<Index> checked_tracked(const StateSpace& plant, const ControllerOptions& options) {
    const Index p = plant.c.rows();
    const Index m = plant.b.cols();
    std::vector<Index> tracked = options.tracked.value_or(first_indices(p));
    for (const Index output : tracked) {
        if (output < 0 || output >= p) {
            throw InputError("tracked holds " + std::to_string(output) + ", but the plant has " +
                             counted(p, "output") + ", counted from 0");
        }
        if (std::count(tracked.begin(), tracked.end(), output) > 1)
            throw InputError("tracked holds " + std::to_string(output) + " more than once");
    }
    if (length(tracked) > m) {
        throw NoSolutionError(counted(length(tracked), "tracked output") +
                              " cannot follow their references with only " + counted(m, "input") +
                              "; name at most as many outputs as inputs in tracked");
    }
    if (tracked.empty() &&
        (options.integral || !options.resonant.empty() || options.feedforward.value_or(false)))
        throw InputError(
            "integral, resonant and feedforward need a tracked output, but there is none");
    return tracked;
}

/// On the plant as it was given, since sampling would move its zeros by rounding.
void require_trackable(const StateSpace& plant, const std::vector<Index>& tracked,
                       const ControllerOptions& options) {
    const std::optional<double> dt = options.discrete ? options.dt : std::nullopt;
    const double nyquist = options.dt ? std::acos(-1.0) / *options.dt : infinity;
    for (const double frequency : options.resonant) {
        const std::string given = "resonant holds " + to_text(frequency);
        if (!(frequency > 0 && frequency < infinity))
            throw InputError(given + ", but its frequencies must be positive and finite");
        if (frequency >= nyquist)
            throw InputError(given + ", which is past the Nyquist frequency of " +
                             to_text(nyquist));
        if (std::count(options.resonant.begin(), options.resonant.end(), frequency) > 1)
            throw InputError(given + " more than once");
        if (has_zero_at(frequency, plant, tracked, dt))
            throw NoSolutionError(given + ", but a zero of the plant there blocks the resonator");
    }
    if (tracked.empty() || !(options.integral || has_feedforward(options)) ||
        !has_zero_at(0, plant, tracked, dt))
        return;
    throw NoSolutionError(
        std::string("the plant has a zero at the origin, so no constant input sets the tracked "
                    "outputs. That blocks the ") +
        (options.integral ? "integrator; track other outputs, or do without integral"
                          : "feedforward; track other outputs or none, or turn feedforward off"));
}

/// The state `delays` samples ahead, as far as the past inputs decide it, follows a pair without a
/// delay. A gain on that leaves the delay's own poles at zero (Artstein, "Linear systems with
/// delayed controls: a reduction").
struct Prediction {
    /// From the state and the past inputs.
    Matrix map;
    Matrix b;

    explicit Prediction(const DelayedPlant& plant) {
        const Index n = plant.order();
        const Index m = plant.inputs;
        const Index past = m * plant.delays;
        const StateSpace whole = plant.with_delay_states();
        map = selector(0, n, n + past);
        for (Index k = 0; k < plant.delays; ++k) map = map * whole.a;
        b = map * whole.b;
        require_in_range(side_by_side(map, b), "the plant's growth over the delay");
    }
};

FoundGain feedback_for(const DelayedPlant& model, Index states, Index integrators,
                       const PoleRequest& request, const LoopOptions& loop) {
    const Index n = model.order();
    std::string words = "the plant's " + counted(states, "state");
    if (integrators > 0) words += " and " + counted(integrators, "integrator");
    if (n > states + integrators)
        words += " and " + counted(n - states - integrators, "resonator state");
    if (request.gain && request.gain->cols() > n) {
        const StateSpace whole = model.with_delay_states();
        return gain_for({whole.a, whole.b, false, words}, request, loop);
    }
    const Prediction ahead(model);
    FoundGain found = gain_for({model.a, ahead.b, false, words}, request, loop);
    found.gain = found.gain * ahead.map;
    return found;
}

/// Each signal is a matrix that makes it from [z; q; past u; r; v; y; u], where v is added to u.
void connect(const DelayedPlant& plant, const Estimator& estimator, const InternalModel& model,
             Controller& controller) {
    const Index m = plant.inputs;
    const Index past = controller.delay_states;
    const Index order = estimator.a.rows() + model.a.rows() + past;
    const Index inputs = model.b.cols() + m + estimator.direct.cols();
    Index used = 0;
    const auto next = [&](Index count) {
        return selector(std::exchange(used, used + count), count, order + inputs + m);
    };
    const Matrix z = next(estimator.a.rows());
    const Matrix q = next(model.a.rows());
    const Matrix earlier = next(past);
    const Matrix r = next(model.b.cols());
    const Matrix v = next(m);
    const Matrix y = next(estimator.direct.cols());
    const Matrix history = stacked(next(m), earlier);

    const Matrix passed = plant.d * history;
    const Matrix of_state = controller.measures_state ? y : y - passed;
    const Matrix outputs = controller.measures_state ? (plant.c * y) + passed : y;
    const Matrix estimate = (estimator.c * z) + (estimator.direct * of_state);
    const Matrix wanted = v - (controller.gain * stacked(stacked(estimate, q), earlier));
    const Matrix step =
        stacked(stacked((estimator.a * z) + (estimator.from_outputs * of_state) +
                            (estimator.from_inputs * history),
                        (model.a * q) + (model.b * (rows_of(outputs, controller.tracked) - r))),
                rows_of(history, 0, past));
    require_in_range(stacked(step, wanted), "the controller");

    // Through D, the estimate can depend on the very input that it decides.
    const std::optional<Matrix> u = left_divide(identity(m) - columns_of(wanted, order + inputs, m),
                                                columns_of(wanted, 0, order + inputs));
    if (!u)
        throw NoSolutionError(
            "the observer and the plant's D leave u undetermined; use observer 'predictor'");
    controller.anti_windup = columns_of(step, order + inputs, m);
    const Matrix closed = columns_of(step, 0, order + inputs) + (controller.anti_windup * *u);
    controller.system = {columns_of(closed, 0, order), columns_of(closed, order, inputs),
                         columns_of(*u, 0, order), columns_of(*u, order, inputs)};
}

/// The least N for which v = N r brings the tracked outputs to r, with nothing left for the
/// integrators to do. They follow the first `before` states of the loop.
Matrix feedforward_for(const Controller& controller, bool integral, Index before) {
    const Index t = length(controller.tracked);
    const Index m = controller.plant.b.cols();
    const std::optional<Matrix> rest = AssembledLoop(controller).at_rest();
    if (!rest || t == 0) return Matrix(m, t);
    const Matrix watched =
        integral ? rows_of(*rest, before, t) : tracked_at_rest(controller, *rest);
    const Matrix effect = columns_of(watched, t, m);
    Matrix directions = t == m ? identity(m) : transpose(effect);
    lapack::orthonormalize(directions);
    const Matrix wanted = plus_identity(-1 * columns_of(watched, 0, t), integral ? 0 : 1);
    return directions * left_divide(effect * directions, wanted).value_or(Matrix(t, t));
}

/// Slowing a fast pole down takes positive feedback, and is the commonest cause of a poor loop.
std::string warn_of_slowed_pole(const StateSpace& plant, const PoleRequest& request,
                                const ControllerOptions& options) {
    Matrix a = plant.a;
    Complex fastest = 0;
    for (Complex pole : lapack::eigenvalues(a)) {
        pole = in_s_plane(pole, options.discrete ? options.dt : std::nullopt);
        if (pole.real() < 0 && std::abs(pole) > std::abs(fastest)) fastest = pole;
    }
    const auto slows = [&](const std::vector<Complex>& poles) {
        return !poles.empty() && std::all_of(poles.begin(), poles.end(), [&](Complex pole) {
            return 4 * std::abs(pole) < std::abs(fastest);
        });
    };
    std::string lists = slows(request.poles) ? "poles" : "";
    if (options.observer_poles && slows(options.observer_poles->poles))
        lists += lists.empty() ? "observer_poles" : " and observer_poles";
    if (lists.empty()) return {};
    return "the request slows the plant's pole " + to_text(fastest, 4) +
           " down by far, which costs margin; include it in " + lists + ", or ask for a region";
}

/// Names the part of the design that costs the margin.
std::string advice_on_margin(const Controller& controller, const ControllerOptions& options) {
    const Margins& found = controller.margins;
    if (options.observer_poles) {
        const Margins alone =
            disk_margin({controller.model_a, controller.model_b, controller.gain, {}},
                        {false, options.dt, {}, options.interrupt});
        if (alone.disk >= std::max(thin_margin, 1.5 * found.disk)) {
            return "With the state measured it would be " + to_text(alone.disk, 2) +
                   ", so the observer costs it. Put some observer_poles on the plant's stable "
                   "zeros "
                   "and the others further left, or measure more; an unstable zero also calls for "
                   "slower poles";
        }
    }
    const double lag = found.disk_frequency * (options.delay + (options.dt.value_or(0) / 2));
    if (options.dt && lag > 0.5)
        return "Sampling and delay cost much of it: choose slower poles, or a shorter dt or delay";
    return "Choose poles nearer to the plant's own: mirror those that are unstable, add damping to "
           "the others, and slow none down";
}

}  // namespace

Controller design_controller(const SystemView& plant, const PoleRequest& poles,
                             const ControllerOptions& options) {
    const DefaultArithmetic arithmetic;
    const StateSpace given = checked_plant(plant, options.e, options.interrupt);
    const DelayedPlant sampled = sample(given, options);
    Controller result = controller_for(sampled, options);
    result.tracked = checked_tracked(given, options);
    result.measures_state = !options.observer_poles;
    require_trackable(given, result.tracked, options);

    const Index t = length(result.tracked);
    const InternalModel internal(t, options.integral, options.resonant, options.dt);
    const DelayedPlant model = internal.after(sampled, result.tracked);
    const FoundGain feedback =
        feedback_for(model, sampled.order(), options.integral ? t : 0, poles, options);
    StateSpace whole = model.with_delay_states();
    const Estimator estimator =
        estimator_for(sampled,
                      fit_system_units(plus_identity(whole.a, -sampled.rest()), whole.b,
                                       feedback.gain, Matrix(sampled.inputs, sampled.inputs))
                          .states,
                      options);
    result.model_a = std::move(whole.a);
    result.model_b = std::move(whole.b);
    result.gain = feedback.gain;
    if (options.observer_poles) result.observer_gain = estimator.found.gain;
    for (const std::string& warning : {feedback.warning, estimator.found.warning}) {
        if (!warning.empty()) add_reason(result.warning, warning);
    }

    connect(sampled, estimator, internal, result);
    const Index m = sampled.inputs;
    const Index first = estimator.a.rows();
    result.feedforward = has_feedforward(options) ? feedforward_for(result, options.integral,
                                                                    result.plant.a.rows() + first)
                                                  : Matrix(m, t);
    for (Matrix* inputs : {&result.system.b, &result.system.d}) {
        *inputs = side_by_side(
            columns_of(*inputs, 0, t) + (columns_of(*inputs, t, m) * result.feedforward),
            columns_of(*inputs, t + m, inputs->cols() - t - m));
    }

    check_loop(result, joined(feedback.poles, estimator.found.poles),
               options.integral || has_feedforward(options), options.interrupt);
    if (result.margins.stable && result.margins.disk < thin_margin)
        add_reason(result.warning,
                   describe_thin_margin(result.margins) + ". " + advice_on_margin(result, options));
    if (std::string cause =
            result.warning.empty() ? "" : warn_of_slowed_pole(given, poles, options);
        !cause.empty()) {
        add_reason(cause, result.warning);
        result.warning = std::move(cause);
    }
    const Index count = internal.a.rows();
    add_multiple(1, anti_windup_gain(internal.a, columns_of(result.system.c, first, count), result),
                 Block(result.anti_windup).part(first, 0, count, m));
    return result;
}

}  // namespace polewright
