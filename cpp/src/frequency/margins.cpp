// The margins of a loop. All are read from the closed loop's T = L (I + L)^-1, which has no pole on
// the axis whatever the plant has.
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "frequency/crossovers.hpp"
#include "frequency/supremum.hpp"
#include "frequency/system.hpp"
#include "reduction/descriptor.hpp"
#include "reduction/system_units.hpp"

namespace polewright {

using namespace detail;

namespace {

void require_finite_loop(const WideSystem& loop) {
    for (const Matrix* m : {&loop.a.high, &loop.b.high, &loop.c.high, &loop.d})
        require_in_range(*m, "the loop");
}

/// The plant and then the controller, with the states in that order.
WideSystem in_series(const WideSystem& plant, const WideSystem& controller,
                     const Interrupt& interrupt) {
    const auto joined = [](auto join, const Wide& first, const Wide& second) {
        const auto low = [](const Wide& m) {
            return m.low.rows() == m.rows() && m.low.cols() == m.cols()
                       ? m.low
                       : Matrix(m.rows(), m.cols());
        };
        return Wide(join(first.high, second.high), join(low(first), low(second)));
    };
    const auto times = [&](const Wide& x, const Wide& y) { return wide_product(x, y, interrupt); };
    const Wide gap(Matrix(plant.a.rows(), controller.a.rows()));
    const Wide passed(plant.d);
    const Wide direct(controller.d);
    return {joined(stacked, joined(side_by_side, plant.a, gap),
                   joined(side_by_side, times(controller.b, plant.c), controller.a)),
            joined(stacked, plant.b, times(controller.b, passed)),
            joined(side_by_side, times(direct, plant.c), controller.c), times(direct, passed).high};
}

/// Exponents for the inputs that make each column of B like the same row of C. They are applied.
std::vector<int> even_out_inputs(WideSystem& loop) {
    const Index n = loop.a.rows();
    const std::vector<int> states =
        fit_system_units(loop.a.high, loop.b.high, loop.c.high, loop.d).states;
    const Matrix b = in_units(loop.b.high, states, {});
    const Matrix c = in_units(loop.c.high, {}, states);
    std::vector<int> units(b.cols());
    for (Index i = 0; i < b.cols(); ++i) {
        const double column = largest_entry(part(b, 0, i, n, 1));
        const double row = largest_entry(part(c, i, 0, 1, n));
        if (column > 0 && row > 0) units[i] = (exponent_of(row) - exponent_of(column)) / 2;
    }
    loop.b.rescale({}, units);
    loop.c.rescale(units, {});
    loop.d = in_units(loop.d, units, units);
    return units;
}

/// With W = (I + D)^-1, T is (A - B W C, B W, W C, W D).
WideSystem close_loop(WideSystem loop, const Interrupt& interrupt) {
    Wide b = loop.b;
    if (largest_entry(loop.d) > 0) {
        Matrix sum = loop.d;
        add_to_diagonal(sum, 1.0);
        if (is_singular_to_rounding(sum)) {
            throw NoSolutionError(
                "the loop has no solution, since I + D is singular for its feedthrough D");
        }
        const Wide w = wide_quotient(sum, Wide(identity(sum.rows())), interrupt);
        b = wide_product(b, w, interrupt);
        loop.c = wide_product(w, loop.c, interrupt);
        loop.d = wide_product(w, Wide(loop.d), interrupt).high;
    }
    loop.a = plus_product(loop.a, -1, loop.b, loop.c, interrupt);
    loop.b = std::move(b);
    require_finite_loop(loop);
    return loop;
}

Margins margins_of(WideSystem loop, const FrequencyOptions& options, bool disk_only = false) {
    const Index m = loop.d.rows();
    require_finite_loop(loop);
    const std::vector<int> units = even_out_inputs(loop);
    require_finite_loop(loop);
    const Response t(close_loop(std::move(loop), options.interrupt), options);
    Margins result;
    result.stable = t.is_stable();
    result.inputs.resize(m);
    if (!result.stable) {
        result.peak_sensitivity = infinity;
        return result;
    }

    Response centered = t;
    centered.subtract_from(0.5);
    centered.sample();
    const Supremum disk = scaled_peak_of(centered);
    result.disk = 1 / disk.value;
    result.disk_frequency = t.frequency(disk.frequency);

    if (disk_only) return result;
    for (Index i = 0; i < m; ++i) result.inputs[i] = margins_of_input(t.channel(i));

    // The sensitivity is in the user's units, of which one input has no need.
    Response s = t;
    s.subtract_from(1);
    std::vector<double> back(m);
    for (Index i = 0; i < m; ++i) back[i] = scale_binary(1.0, units[i] - units[0]);
    s.rescale(back);
    s.sample();
    result.peak_sensitivity = peak_of(s).value;

    if (const double error = centered.relative_rounding(); error > doubtful_response) {
        result.warning = "the loop is so sensitive to rounding that its margins may be off by " +
                         (error < 1 ? percent(error) : "any amount");
    }
    return result;
}

/// `standard_system`, with errors that say which system they are about.
WideSystem named_system(const char* name, const SystemView& system,
                        const FrequencyOptions& options) {
    try {
        return standard_system(system, options);
    } catch (const InputError& error) {
        throw InputError(std::string("in the ") + name + ": " + error.what());
    }
}

}  // namespace

Margins loop_margins(const SystemView& loop, const FrequencyOptions& options) {
    const DefaultArithmetic arithmetic;
    WideSystem system = standard_system(loop, options);
    if (system.d.rows() != system.d.cols()) {
        throw InputError("a loop must have as many outputs as inputs, but has " +
                         counted(system.d.rows(), "output") + " and " +
                         counted(system.d.cols(), "input"));
    }
    return margins_of(std::move(system), options);
}

Margins detail::disk_margin(const SystemView& loop, const FrequencyOptions& options) {
    return margins_of(standard_system(loop, options), options, true);
}

Margins margins(MatrixView a, MatrixView b, MatrixView gain, const FrequencyOptions& options) {
    require_pair(a, b);
    require_matrix(gain, "K", b.cols(), a.rows());
    return loop_margins({a, b, gain, {}}, options);
}

Margins margins(const SystemView& plant, const SystemView& controller,
                const FrequencyOptions& options) {
    const DefaultArithmetic arithmetic;
    const WideSystem first = named_system("plant", plant, options);
    const WideSystem second = named_system("controller", controller, {});
    if (second.d.cols() != first.d.rows() || second.d.rows() != first.d.cols()) {
        throw InputError("controller must have " + counted(first.d.rows(), "input") + " and " +
                         counted(first.d.cols(), "output") + " to fit the plant, but has " +
                         counted(second.d.cols(), "input") + " and " +
                         counted(second.d.rows(), "output"));
    }
    return margins_of(in_series(first, second, options.interrupt), options);
}

}  // namespace polewright
