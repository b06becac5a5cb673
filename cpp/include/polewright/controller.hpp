/// \file
/// From a plant and its wanted poles to a whole controller, checked in the assembled loop.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "polewright/frequency.hpp"
#include "polewright/plant_set.hpp"

namespace polewright {

enum class Prototype : std::uint8_t {
    bessel,       ///< Hardly any overshoot.
    butterworth,  ///< The flattest gain, with overshoot.
    binomial,     ///< One repeated real pole, and no overshoot.
};

/// The poles of a low-pass filter whose step response stays within 2% from `settling_time` on.
/// \throws InputError unless the order is from 1 to 100 and the time is positive.
POLEWRIGHT_API std::vector<Complex> poles_for_settling_time(
    Index order, double settling_time, Prototype prototype = Prototype::bessel);

/// The same for a filter whose gain falls to 1/sqrt(2) at `bandwidth`, in radians per unit of time.
POLEWRIGHT_API std::vector<Complex> poles_for_bandwidth(Index order, double bandwidth,
                                                        Prototype prototype = Prototype::bessel);

/// What decides a gain: poles in the s-plane, regions of the s-plane, or the gain itself.
struct PoleRequest {
    std::vector<Complex> poles;
    std::vector<Region> regions;
    std::optional<Matrix> gain;
    /// For placing `poles`. With `regions` only `tol`, `near_gain` and `pattern` may be set.
    PlaceOptions options;
    /// For the search in `regions`.
    std::uint64_t seed = 0;

    PoleRequest() = default;
    PoleRequest(std::initializer_list<Complex> values) : poles(values) {}
    /// From a vector of real or complex numbers, the standard library's or Eigen's.
    template <class List, class = decltype(Complex(std::declval<const List&>()[0]),
                                           std::declval<const List&>().size())>
    PoleRequest(const List& values) {
        for (decltype(values.size()) i = 0; i < values.size(); ++i) poles.emplace_back(values[i]);
    }
    PoleRequest(std::vector<Region> intersection) : regions(std::move(intersection)) {
        if (regions.empty()) throw InputError("region must hold at least one region, but is empty");
    }

    static PoleRequest from_gain(Matrix own) {
        PoleRequest request;
        request.gain = std::move(own);
        return request;
    }
};

/// How the observer's gain L enters. With y standing for y - D u:
enum class Observer : std::uint8_t {
    predictor,  ///< x+ = A x + B u + L (y - C x). Its poles are those of A - L C.
    current,    ///< It corrects x by L (y - C x) before u is computed: A - L C A. Sampled only.
    reduced,    ///< It estimates only the n - p states that the outputs do not give.
};

/// When a controller acts, and within which limits.
struct LoopOptions {
    /// Whether the plant is sampled already. It then needs `dt`.
    bool discrete = false;
    /// The sampling period. Without it the controller is continuous.
    std::optional<double> dt;
    /// At the plant's input, in units of time. It needs `dt`, and for a plant that is sampled
    /// already it must be a whole number of samples.
    double delay = 0;
    /// Limits on u: empty, or one for each input. They may be infinite.
    std::vector<double> lower;
    std::vector<double> upper;
    Interrupt interrupt;
};

struct ControllerOptions : LoopOptions {
    /// Without it the controller measures the state, and not the outputs.
    std::optional<PoleRequest> observer_poles;
    Observer observer = Observer::predictor;
    /// An integrator for each tracked output.
    bool integral = false;
    /// For each of these frequencies, in radians per unit of time, a resonator of two states for
    /// each tracked output.
    std::vector<double> resonant;
    /// The outputs that follow the reference; all by default.
    std::optional<std::vector<Index>> tracked;
    /// Whether the reference also acts on u directly. By default it does unless there is an
    /// integrator, with which it would cause overshoot.
    std::optional<bool> feedforward;
    /// A nonsingular E in the plant's E x' = A x + B u.
    std::optional<Matrix> e;
};

/// x' = A x + B u, y = C x + D u.
struct StateSpace {
    Matrix a;
    Matrix b;
    Matrix c;
    Matrix d;

    SystemView view() const { return {a, b, c, d}; }
};

/// u = (kp + ki / s + kd s / (tf s + 1)) (r - y), where in a sampled loop s stands for (z - 1) /
/// dt. `tf` is one column, with a time constant for each output. Without a derivative it is zero.
struct PidGains {
    Matrix kp;
    Matrix ki;
    Matrix kd;
    Matrix tf;
};

/// With v = [r; y] and the state s, one step is
///
///     w = C s + D v;   u = w within the limits;   s+ = A s + B v + anti_windup (u - w).
struct Controller {
    /// From the inputs [r; y] to u, signs included.
    StateSpace system;
    std::optional<double> dt;
    Matrix anti_windup;
    /// One for each input.
    std::vector<double> lower;
    std::vector<double> upper;

    /// The plant as the controller sees it: sampled, with the delayed inputs as its last states.
    StateSpace plant;
    Index delay_states = 0;
    std::vector<Index> tracked;
    /// Whether y is the plant's state, and not its outputs.
    bool measures_state = false;

    /// u = -gain [x; integrators; resonators; delayed inputs] + feedforward r.
    Matrix gain;
    Matrix feedforward;
    std::optional<Matrix> observer_gain;
    /// The pair on which `gain` acts, for designing one by other means.
    Matrix model_a;
    Matrix model_b;

    /// The eigenvalues of the assembled loop, in the z-plane if it is sampled.
    std::vector<Complex> poles;
    /// From a constant reference to the tracked outputs at rest. Empty if the loop is not stable.
    std::optional<Matrix> steady_state;
    /// At the plant's input.
    Margins margins;
    /// Why the design is doubtful, and what to change. Empty if it is not.
    std::string warning;

    /// From `tune_controller`: the plant with the least disk margin, which the members above
    /// describe, and the poles of the loop with each plant.
    std::optional<Index> worst_plant;
    std::vector<std::vector<Complex>> plant_poles;
    std::optional<PidGains> pid;
};

/// Samples the plant, adds integrators and resonators, finds the feedback and the observer, and
/// checks the poles, the steady state and the margins of the loop that all of them make.
///
/// `poles` has an entry for each state of the plant, integrator and resonator state. The states of
/// a delay go to z = 0 by themselves.
///
/// \throws InputError for a bad argument, such as a pole beyond the Nyquist frequency.
/// \throws NoSolutionError if the tracked outputs cannot follow the reference.
/// \throws UncontrollableError if a pole that must move is uncontrollable or unobservable.
POLEWRIGHT_API Controller design_controller(const SystemView& plant, const PoleRequest& poles,
                                            const ControllerOptions& options = {});

enum class TunedForm : std::uint8_t {
    general,  ///< Any controller of the given order.
    pi,
    pid,  ///< With a filtered derivative, whose time constant is tuned too.
};

struct TuningOptions : LoopOptions {
    /// For the general form.
    Index order = 0;
    TunedForm form = TunedForm::general;
    /// A bound on the modulus of every pole in the s-plane.
    std::optional<double> max_speed;
    /// The least disk margin with any plant, below 2.
    std::optional<double> min_disk;
    /// As in `FeedbackOptions`.
    std::uint64_t seed = 0;
    std::optional<Index> max_evaluations;
    std::function<void(Index, Index)> progress;
};

/// Finds a controller from r - y to u, of a given order or form, for one plant or many.
///
/// It puts every pole in all of `regions`, which are in the s-plane. With no region it makes the
/// slowest decay as fast as it can. The search is local, from many starts.
///
/// \throws InputError for a bad argument, or if the decay has no limit and `max_speed` is missing.
/// \throws UncontrollableError if some plant has a pole outside that no such controller moves.
/// \throws SearchError if no gain is found. It names the plants that conflict.
POLEWRIGHT_API Controller tune_controller(const std::vector<PlantSet::Member>& plants,
                                          const std::vector<Region>& regions = {},
                                          const TuningOptions& options = {});

}  // namespace polewright
