// The problem as both methods for several inputs take it.
#pragma once

#include "controllability/decomposition.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/multi/robust.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {

/// Whether the states and inputs are rescaled, or a small entry is taken to be a weak one.
enum class Units : std::uint8_t { balanced, given };

/// A balanced pair and request, with orthogonal combinations of the inputs in place of them.
struct Balanced {
    Matrix a;
    Matrix b;
    std::vector<Shift> shifts;
    Scaling scaling;
    double center = 0;
    double norm = 0;
    Matrix combinations;  ///< One column for each input that is kept.
    Matrix combined;      ///< B times them.

    Balanced(MatrixView user_a, MatrixView user_b, std::vector<Shift> request,
             const PlaceOptions& options, Units units)
        : a(user_a), b(user_b), shifts(std::move(request)) {
        std::vector<Complex> poles = as_poles(shifts);
        center = remove_center(a, shifts, poles);
        scaling = balance(a, b, poles, options.interrupt,
                          units == Units::given ? Touch::none : Touch::firm);
        int strongest = absent;
        for (Index k = 0; k < b.cols(); ++k) {
            if (largest_entry(part(b, 0, k, b.rows(), 1)) > 0)
                strongest = std::max(strongest, scaling.inputs[k]);
        }
        for (Index k = 0; units == Units::given && strongest != absent && k < b.cols(); ++k) {
            scale_binary(Block(b).part(0, k, b.rows(), 1), scaling.inputs[k] - strongest);
            scaling.inputs[k] = strongest;
        }
        norm = frobenius_norm(a);
        norm *= make_room_for_poles(a, shifts, scaling);
        Matrix scratch = b;
        Matrix right;
        const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
        const double threshold =
            options.tol.value_or(default_tolerance(a.rows())) * frobenius_norm(b);
        const Index rank =
            std::count_if(values.begin(), values.end(), [&](double x) { return x > threshold; });
        keep_inputs(right.view().transposed(), rank);
    }

    Index rank() const { return combinations.cols(); }

    void keep_inputs(MatrixView directions, Index count) {
        // Independent inputs stay as they are, which costs no rounding.
        combinations =
            count == b.cols() ? identity(count) : Matrix(part(directions, 0, 0, b.cols(), count));
        combined = lapack::product(b, combinations);
    }

    /// The user's states and inputs, to a common factor. Ratios past 2^100 are cut off.
    Metric user_metric() const {
        Metric metric{identity(a.rows()), combinations};
        const int top = *std::max_element(scaling.states.begin(), scaling.states.end());
        for (Index i = 0; i < a.rows(); ++i)
            metric.states(i, i) = std::ldexp(1.0, std::max(scaling.states[i] - top, -100));
        const int least = *std::min_element(scaling.inputs.begin(), scaling.inputs.end());
        for (Index k = 0; k < b.cols(); ++k)
            scale_binary(Block(metric.inputs).part(k, 0, 1, rank()), least - scaling.inputs[k]);
        return metric;
    }

    Matrix user_gain(MatrixView gain) const {
        Matrix result = scaling.undo_gain(gain);
        require_in_range(result, "the gain");
        return result;
    }
};

}  // namespace polewright::detail
