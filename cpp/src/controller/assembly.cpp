#include "controller/assembly.hpp"

#include "controller/algebra.hpp"
#include "controller/request.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/evaluate/evaluator.hpp"

namespace polewright::detail {
namespace {

/// The plant with the outputs that the controller reads.
StateSpace as_measured(const Controller& controller) {
    StateSpace plant = controller.plant;
    if (!controller.measures_state) return plant;
    const Index n = plant.a.rows() - controller.delay_states;
    plant.c = selector(0, n, plant.a.rows());
    plant.d = Matrix(n, plant.b.cols());
    return plant;
}

std::vector<double> checked_limits(std::vector<double> limits, Index inputs, double none) {
    if (limits.empty()) limits.assign(inputs, none);
    if (length(limits) != inputs) {
        throw InputError("limits must have one value on each side for each input, so " +
                         std::to_string(inputs) + ", but has " + std::to_string(limits.size()));
    }
    return limits;
}

void check_steady_state(Controller& controller, const AssembledLoop& loop, bool must_track) {
    const std::optional<Matrix> rest = loop.at_rest();
    if (rest) controller.steady_state = tracked_at_rest(controller, *rest);
    for (Index i = 0; must_track && i < length(controller.tracked); ++i) {
        const double miss = rest ? std::abs((*controller.steady_state)(i, i) - 1) : infinity;
        if (miss <= 1e-4) continue;
        add_reason(controller.warning, "output " + std::to_string(controller.tracked[i]) +
                                           " is so sensitive to rounding that it settles " +
                                           (rest ? percent(miss) : "any amount") +
                                           " off its reference");
    }
}

}  // namespace

AssembledLoop::AssembledLoop(const Controller& controller) : rest(controller.dt ? 1 : 0) {
    const StateSpace plant = as_measured(controller);
    const StateSpace& own = controller.system;
    const Index p = plant.c.rows();
    const Index references = own.b.cols() - p;
    const Matrix from_outputs = columns_of(own.b, references, p);
    const Matrix passed = columns_of(own.d, references, p);
    a = stacked(side_by_side(plant.a, Matrix(plant.a.rows(), own.a.rows())),
                side_by_side(from_outputs * plant.c, own.a));
    b = stacked(plant.b, from_outputs * plant.d);
    from_reference = stacked(Matrix(plant.a.rows(), references), columns_of(own.b, 0, references));
    const Matrix terms =
        side_by_side(side_by_side(passed * plant.c, own.c), columns_of(own.d, 0, references));
    require_in_range(stacked(side_by_side(a, from_reference), terms), "the controller");
    const std::optional<Matrix> inputs =
        left_divide(plus_identity(-1 * (passed * plant.d), 1), terms);
    if (!inputs)
        throw NoSolutionError(
            "the feedthroughs of the plant and the controller leave u undetermined");
    gain = -1 * columns_of(*inputs, 0, a.rows());
    direct = columns_of(*inputs, a.rows(), references);
}

/// With u as an unknown, so that B K is never rounded.
std::optional<Matrix> AssembledLoop::at_rest() const {
    return left_divide(
        stacked(side_by_side(plus_identity(a, -rest), b), side_by_side(gain, identity(b.cols()))),
        stacked(-1 * from_reference, direct));
}

Matrix tracked_at_rest(const Controller& controller, const Matrix& states_and_inputs) {
    const StateSpace& plant = controller.plant;
    const Index m = plant.b.cols();
    return rows_of((plant.c * rows_of(states_and_inputs, 0, plant.a.rows())) +
                       (plant.d * rows_of(states_and_inputs, states_and_inputs.rows() - m, m)),
                   controller.tracked);
}

Controller controller_for(const DelayedPlant& plant, const LoopOptions& options) {
    Controller result;
    result.dt = plant.dt;
    result.plant = plant.with_delay_states();
    result.delay_states = plant.inputs * plant.delays;
    result.lower = checked_limits(options.lower, plant.inputs, -infinity);
    result.upper = checked_limits(options.upper, plant.inputs, infinity);
    for (Index i = 0; i < plant.inputs; ++i) {
        if (result.lower[i] < result.upper[i]) continue;
        throw InputError("limits must be (low, high) with low below high, but input " +
                         std::to_string(i) + " has " + to_text(result.lower[i]) + " and " +
                         to_text(result.upper[i]));
    }
    return result;
}

Margins margins_of(const Controller& controller, const Interrupt& interrupt) {
    const StateSpace plant = as_measured(controller);
    const StateSpace& own = controller.system;
    const Index p = plant.c.rows();
    const Index first = own.b.cols() - p;
    const StateSpace feedback{own.a, columns_of(own.b, first, p), -1 * own.c,
                              -1 * columns_of(own.d, first, p)};
    return margins(plant.view(), feedback.view(), {false, controller.dt, {}, interrupt});
}

void check_loop(Controller& controller, const std::vector<Complex>& expected, bool must_track,
                const Interrupt& interrupt) {
    const AssembledLoop loop(controller);
    const std::optional<double> dt = controller.dt;
    PlaceOptions options;
    options.eigenvector_condition = false;
    options.interrupt = interrupt;
    const Problem problem(loop.a, loop.b, expected, options);
    const Score score =
        Evaluator(problem, expected, {dt.has_value(), expected}).evaluate(loop.gain).score;
    controller.poles = joined(score.poles, score.free_poles);
    controller.margins = margins_of(controller, interrupt);

    if (!controller.margins.stable) {
        const Complex worst = *std::min_element(
            controller.poles.begin(), controller.poles.end(), [&](Complex x, Complex y) {
                return stability_depth(x, dt.has_value()) < stability_depth(y, dt.has_value());
            });
        add_reason(controller.warning, "the assembled loop is not stable: it has the pole " +
                                           s_plane_text({worst}, dt));
        return;
    }
    if (!score.is_met()) {
        add_reason(controller.warning,
                   "the assembled loop has the pole " + s_plane_text({score.worst.farthest}, dt) +
                       " in place of " + s_plane_text({expected[score.worst.first]}, dt) +
                       ", since it is that sensitive to rounding; spread the poles, and keep the "
                       "observer's apart from the others");
    }
    check_steady_state(controller, loop, must_track);
    if (!controller.margins.warning.empty())
        add_reason(controller.warning, controller.margins.warning);
}

std::string describe_thin_margin(const Margins& margins) {
    const double disk = margins.disk;
    return "the loop has a thin margin: its disk margin of " + to_text(disk, 2) + " allows only " +
           percent(((2 + disk) / (2 - disk)) - 1) + " more gain, or " +
           to_text(360 / std::acos(-1.0) * std::atan(disk / 2), 2) + " degrees of lag";
}

}  // namespace polewright::detail
