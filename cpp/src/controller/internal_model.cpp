#include "controller/internal_model.hpp"

#include "controller/algebra.hpp"
#include "controller/request.hpp"
#include "polewright/controllability.hpp"

namespace polewright::detail {

InternalModel::InternalModel(Index outputs, bool integral, const std::vector<double>& frequencies,
                             std::optional<double> dt) {
    const Index order = outputs * ((integral ? 1 : 0) + (2 * length(frequencies)));
    a = Matrix(order, order);
    b = Matrix(order, outputs);
    Index k = 0;
    for (; integral && k < outputs; ++k) {
        a(k, k) = dt ? 1 : 0;
        b(k, k) = dt.value_or(1);
    }
    for (const double frequency : frequencies) {
        const Complex pole = dt ? std::polar(1.0, frequency * *dt) : Complex(0, frequency);
        for (Index output = 0; output < outputs; ++output, k += 2) {
            a(k, k) = a(k + 1, k + 1) = pole.real();
            a(k, k + 1) = pole.imag();
            a(k + 1, k) = -pole.imag();
            b(k, output) = dt.value_or(1);
        }
    }
}

DelayedPlant InternalModel::after(const DelayedPlant& plant,
                                  const std::vector<Index>& tracked) const {
    DelayedPlant result = plant;
    result.a = stacked(side_by_side(plant.a, Matrix(plant.order(), a.rows())),
                       side_by_side(b * rows_of(plant.c, tracked), a));
    result.b = stacked(plant.b, b * rows_of(plant.d, tracked));
    result.c = Matrix(0, result.order());
    result.d = Matrix(0, result.b.cols());
    return result;
}

bool has_zero_at(double frequency, const StateSpace& plant, const std::vector<Index>& tracked,
                 std::optional<double> dt) {
    const InternalModel model(length(tracked), frequency == 0,
                              frequency == 0 ? std::vector<double>() : std::vector{frequency}, dt);
    const DelayedPlant joined = model.after({plant, plant.b.cols(), 0, dt}, tracked);
    const Index reached = controllability(joined.a, joined.b).dimension;
    return reached < joined.order() &&
           reached < controllability(plant.a, plant.b).dimension + model.a.rows();
}

Matrix anti_windup_gain(const Matrix& a, const Matrix& c, const Controller& controller) {
    const std::optional<double> dt = controller.dt;
    const bool is_limited = std::any_of(controller.lower.begin(), controller.lower.end(),
                                        [](double x) { return x > -infinity; }) ||
                            std::any_of(controller.upper.begin(), controller.upper.end(),
                                        [](double x) { return x < infinity; });
    if (!is_limited || a.rows() == 0 || !controller.margins.stable)
        return Matrix(a.rows(), c.rows());
    const auto upper_half = [&](Complex pole) {
        return in_s_plane({pole.real(), std::abs(pole.imag())}, dt);
    };
    Matrix own = a;
    std::vector<Complex> modes = lapack::eigenvalues(own);
    for (Complex& mode : modes) {
        const Complex s = upper_half(mode);
        double rate = infinity;
        for (const Complex pole : controller.poles)
            rate = std::min(rate, std::abs(upper_half(pole) - s));
        const double shift = std::max(s.real() + rate, 0.0);
        mode = dt ? mode * std::exp(-shift * *dt) : mode - shift;
    }
    PlaceOptions options;
    options.check = false;
    options.discrete = dt.has_value();
    return place_observer(a, c, modes, options).gain;
}

}  // namespace polewright::detail
