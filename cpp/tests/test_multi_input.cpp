#include <cmath>

#include "harness.hpp"
#include "lapack/lapack.hpp"

namespace {

using namespace polewright;
using harness::add_product;
using harness::random_matrix;

PlaceOptions with(Method method) {
    PlaceOptions options;
    options.method = method;
    return options;
}

TEST(both_methods_place_poles_around_every_vector_width) {
    for (const Index n : {1, 2, 3, 7, 8, 9, 15, 16, 17, 30, 70}) {
        for (const Index m : {2, 3, 7, 8, 9, 13, 17}) {
            if (n > 8 * m) continue;
            harness::note("n = " + std::to_string(n) + ", m = " + std::to_string(m));
            std::mt19937 random(static_cast<unsigned>(n + m));
            const Matrix a = random_matrix(random, n, n, 1 / std::sqrt(n));
            const Matrix b = random_matrix(random, n, m);
            Matrix scratch = a;
            std::vector<Complex> poles = lapack::eigenvalues(scratch);
            for (Complex& pole : poles) pole -= 0.25;
            for (const Method method : {Method::robust, Method::deflation}) {
                const Placement result = place(a, b, poles, with(method));
                REQUIRE(result.method == method && result.diagnostics->pole_error < 1e-8);
            }
        }
    }
}

TEST(deadbeat_control_takes_as_many_steps_as_the_longest_index) {
    std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): tests are repeatable
    const Matrix a = random_matrix(random, 11, 11, 0.3);
    const Matrix b = random_matrix(random, 11, 4);
    const Placement result = place(a, b, std::vector<Complex>(11));
    const Matrix closed = add_product(a, -1, b, result.gain);
    const Matrix cube = lapack::product(closed, lapack::product(closed, closed));
    REQUIRE(result.method == Method::deflation);
    REQUIRE(harness::relative_error(cube, Matrix(11, 11)) < 1e-12);
}

TEST(a_square_input_matrix_gives_a_normal_loop) {
    PlaceOptions options;
    const Matrix a{{1, 2, 0}, {0, 1, 5}, {3, 0, 0}};
    const Matrix b{{1, 0, 0, 1}, {0, 2, 0, 1}, {1, 0, 1, 2}};
    const std::vector<Complex> poles{-1, {-1, 1}, {-1, -1}};
    const Placement result = place(a, b, poles, options);
    REQUIRE(std::abs(*result.diagnostics->eigenvector_condition - 3) < 1e-4);
    REQUIRE(result.optimization->iterations > 0);
    options.gain_weight = 0.8;
    REQUIRE(*place(a, b, poles, options).diagnostics->eigenvector_condition > 3.001);
}

TEST(each_objective_wins_at_its_own_measure) {
    std::mt19937 random(2);  // NOLINT(bugprone-random-generator-seed): tests are repeatable
    for (const Index n : {3, 7, 8, 9, 17}) {
        harness::note("n = " + std::to_string(n));
        const Matrix a = random_matrix(random, n, n, 1 / std::sqrt(n));
        const Matrix b = random_matrix(random, n, 3);
        Matrix scratch = a;
        std::vector<Complex> poles = lapack::eigenvalues(scratch);
        for (Complex& pole : poles) pole -= 0.5;
        const auto gain_for = [&](Objective objective) {
            PlaceOptions options;
            options.objective = objective;
            const Placement result = place(a, b, poles, options);
            REQUIRE(result.objective == objective && result.diagnostics->pole_error < 1e-6);
            return result.gain;
        };
        Matrix plain = gain_for(Objective::conditioning);
        Matrix small = gain_for(Objective::gain);
        REQUIRE(detail::frobenius_norm(small) < detail::frobenius_norm(plain));
        REQUIRE(fragility(a, b, gain_for(Objective::fragility), poles) <
                fragility(a, b, plain, poles));
    }
}

TEST(a_gain_or_eigenvectors_guide_the_choice) {
    const Matrix a(2, 2);
    const Matrix b{{1, 0}, {0, 1}};
    const Matrix diagonal{{2, 0}, {0, 1}};
    PlaceOptions by_gain;
    by_gain.near_gain = Matrix{{2.1, 0}, {0, 0.9}};
    REQUIRE(harness::relative_error(place(a, b, {-1, -2}, by_gain).gain, diagonal) < 1e-7);
    PlaceOptions by_vectors;
    by_vectors.eigenvectors = ComplexMatrix{{0, 1}, {1, 0}};
    REQUIRE(harness::relative_error(place(a, b, {-1, -2}, by_vectors).gain, diagonal) < 1e-14);
}

TEST(a_schedule_interpolates) {
    const Matrix a{{0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    Matrix b;
    const auto member = [&](Index k, Problem& problem) {
        const double effect = 1 / (1 + (0.02 * static_cast<double>(k)));
        b = Matrix{{0, 0}, {effect, 0}, {0, effect}};
        problem = {a, b, {-1, -1, -2}};
    };
    const BatchPlacement result = place_schedule({20}, 3, 2, member);
    REQUIRE(result.reasons.empty() && result.midpoint_errors.size() == 20);
    for (const double error : result.midpoint_errors) REQUIRE(error < 1e-2);
}

TEST(an_observer_is_a_transposed_controller) {
    const Placement result = place_observer(Matrix{{0, 1}, {0, 0}}, Matrix{{1, 0}}, {-2, -3});
    REQUIRE(harness::relative_error(result.gain, Matrix{{5}, {6}}) == 0);
    REQUIRE(result.diagnostics->pole_error < 1e-14);
}

TEST(partial_placement_leaves_the_region_alone) {
    const Matrix a{{-1, 0}, {0, 2}};
    const Matrix b{{1}, {1}};
    const Placement result = place_partial(a, b, {-3}, Region::left_half_plane());
    REQUIRE(harness::relative_error(result.gain, Matrix{{0, 5}}) < 1e-14);
    REQUIRE(place_partial(a, b, {}, Region::disk(0, 3)).kept_poles.size() == 2);
    REQUIRE_THROWS(InputError, "outside keep", place_partial(a, b, {}, Region::sector(1)));
}

}  // namespace
