#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("a first-order plant gets the textbook's PI controller") {
    // 1 / (s + 1) with poles at s^2 + 2.8 s + 4.
    const Matrix one{{1}};
    const Matrix a{{-1}};
    ControllerOptions options;
    options.integral = true;
    const Complex pole(-1.4, std::sqrt(4 - (1.4 * 1.4)));
    const Controller found = design_controller({a, one, one, {}}, {pole, std::conj(pole)}, options);
    REQUIRE(found.gain(0, 0) == Approx(1.8));
    REQUIRE(found.gain(0, 1) == Approx(4));
    REQUIRE(found.steady_state.value_or(Matrix(1, 1))(0, 0) == Approx(1));
    REQUIRE(found.warning.empty());
    REQUIRE_THROWS_MATCHES(design_controller({a, one, one, {}}, {-1.0}, options), InputError,
                           support::Says("must hold 2 values"));
}

TEST_CASE("every observer works with a delay, a resonator and limits") {
    const Matrix a{{0, 1}, {0, -2}};
    const Matrix b{{0}, {30}};
    const Matrix c{{1, 0}};
    for (const Observer kind : {Observer::predictor, Observer::current, Observer::reduced}) {
        ControllerOptions options;
        options.dt = 0.002;
        options.delay = 0.003;
        options.resonant = {3};
        options.upper = {5};
        options.observer = kind;
        options.observer_poles = poles_for_bandwidth(kind == Observer::reduced ? 1 : 2, 60);
        const Controller found =
            design_controller({a, b, c, {}}, poles_for_settling_time(4, 1), options);
        REQUIRE(found.warning.empty());
        REQUIRE(found.delay_states == 2);
        REQUIRE(found.steady_state.value_or(Matrix(1, 1))(0, 0) == Approx(1));
    }
}

TEST_CASE("a set whose corners are stable and whose middle is not gets a proved gain") {
    const Matrix b{{1, 0}, {0, 1}};
    PlantSet set{{{Matrix{{-1, 6}, {0, -1}}, b}, {Matrix{{-1, 0}, {6, -1}}, b}}};
    REQUIRE(place_in_region(set, {Region::left_half_plane()}).gain(0, 0) == 0);
    set.between = true;
    const Placement found = place_in_region(set, {Region::left_half_plane()});
    REQUIRE(found.proved == true);
    const Matrix middle = support::add_product(Matrix{{-1, 3}, {3, -1}}, -1, b, found.gain);
    REQUIRE(stability(middle) == Stability::stable);
    set.grid = {3};
    REQUIRE_THROWS_MATCHES(place_in_region(set, {Region::left_half_plane()}), InputError,
                           support::Says("grid has 3 points"));
}

TEST_CASE("a PID is tuned for two plants within a speed and a margin") {
    const Matrix a{{0, 1}, {-1, -2}};
    const Matrix c{{1, 0}};
    TuningOptions options;
    options.form = TunedForm::pid;
    options.max_speed = 6;
    options.min_disk = 0.7;
    options.max_evaluations = 300;
    const Controller found = tune_controller({{a, Matrix{{0}, {1}}, c}, {a, Matrix{{0}, {1.5}}, c}},
                                             {Region::half_plane(-0.4, -1)}, options);
    REQUIRE(found.pid.has_value());
    REQUIRE(found.margins.disk > 0.7);
    for (const std::vector<Complex>& poles : found.plant_poles) {
        for (const Complex pole : poles) REQUIRE((pole.real() < -0.4 && std::abs(pole) < 6));
    }
}

}  // namespace
