#include <limits>

#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("every form of a loop has its published margins") {
    // 25 / (s^3 + 10 s^2 + 10 s + 10), from Seiler, Packard and Gahinet.
    const Matrix a{{0, 1, 0}, {0, 0, 1}, {-10, -10, -10}};
    const Matrix b{{0}, {0}, {1}};
    const Matrix k{{25, 0, 0}};
    const Matrix one{{1}};
    for (const Margins& found : {margins(a, b, k), loop_margins({a, b, k, {}}),
                                 margins({a, b, k, {}}, {{}, {}, {}, one})}) {
        REQUIRE(found.stable);
        REQUIRE(found.warning.empty());
        REQUIRE(found.disk == Approx(0.45809).margin(5e-6));
        REQUIRE(found.inputs[0].gain_lower == 0);
        REQUIRE(found.inputs[0].gain_upper == Approx(3.6));
        REQUIRE(found.inputs[0].phase == Approx(29.1).margin(0.05));
    }
    REQUIRE_FALSE(margins(a, b, Matrix{{91, 0, 0}}).stable);
}

TEST_CASE("a sharp resonance is inside its bracket, and its perturbation undamps it") {
    const double damping = 1e-7;
    const Matrix a{{0, 1}, {-1, -2 * damping}};
    const Matrix b{{0}, {1}};
    const PeakGain peak = peak_gain(a, b, Matrix{{0, 1}});
    REQUIRE(peak.lower <= 0.5 / damping);
    REQUIRE(peak.upper >= 0.5 / damping);
    REQUIRE(peak.warning.empty());
    REQUIRE(peak.frequency == Approx(1));
    const StabilityRadius radius = stability_radius(a, b, Matrix{{0, 1}});
    REQUIRE(radius.perturbation(0, 0).real() == Approx(2 * damping));
}

TEST_CASE("a sampled integrator has its margins in units of time") {
    // L = 1 / (2 (z - 1)) is 1 in size where sin(w dt / 2) = 1/4, and lags by (pi + w dt) / 2.
    FrequencyOptions options;
    options.dt = 0.01;
    const InputMargins found = margins(Matrix{{1}}, Matrix{{1}}, Matrix{{0.5}}, options).inputs[0];
    REQUIRE(found.gain_upper == Approx(4));
    REQUIRE(found.crossover == Approx(200 * std::asin(0.25)));
    REQUIRE(found.delay == Approx(std::acos(0.25) / found.crossover));
}

TEST_CASE("calls on frequency responses name a bad argument") {
    const Matrix one{{1}};
    const Matrix wide{{1, 1}};
    REQUIRE_THROWS_MATCHES(margins(one, one, wide), InputError, support::Says("K"));
    REQUIRE_THROWS_MATCHES(loop_margins({one, wide, one, {}}), InputError,
                           support::Says("as many outputs as inputs"));
    REQUIRE_THROWS_AS(loop_margins({{}, {}, {}, Matrix{{-1}}}), NoSolutionError);
    FrequencyOptions options;
    options.dt = std::numeric_limits<double>::quiet_NaN();
    REQUIRE_THROWS_MATCHES(peak_gain(one, one, one, {}, options), InputError, support::Says("dt"));
}

}  // namespace
