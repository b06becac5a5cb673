#include <cmath>

#include "lapack/lapack.hpp"
#include "support.hpp"

namespace {

using namespace polewright;
using support::add_product;
using support::random_matrix;

PlaceOptions with(Method method) {
    PlaceOptions options;
    options.method = method;
    return options;
}

TEST_CASE("both methods place poles around every vector width") {
    for (const Index n : {1, 2, 3, 7, 8, 9, 15, 16, 17, 30, 70}) {
        for (const Index m : {2, 3, 7, 8, 9, 13, 17}) {
            if (n > 8 * m) continue;
            CAPTURE(n, m);
            std::mt19937 random = support::seeded(n + m);
            const Matrix a = random_matrix(random, n, n, 1 / std::sqrt(n));
            const Matrix b = random_matrix(random, n, m);
            Matrix scratch = a;
            std::vector<Complex> poles = lapack::eigenvalues(scratch);
            for (Complex& pole : poles) pole -= 0.25;
            for (const Method method : {Method::robust, Method::deflation}) {
                const Placement result = place(a, b, poles, with(method));
                REQUIRE(result.method == method);
                REQUIRE(result.diagnostics->pole_error < 1e-8);
            }
        }
    }
}

TEST_CASE("deadbeat control takes as many steps as the longest index") {
    std::mt19937 random = support::seeded(1);
    const Matrix a = random_matrix(random, 11, 11, 0.3);
    const Matrix b = random_matrix(random, 11, 4);
    const Placement result = place(a, b, std::vector<Complex>(11));
    const Matrix closed = add_product(a, -1, b, result.gain);
    const Matrix cube = lapack::product(closed, lapack::product(closed, closed));
    REQUIRE(result.method == Method::deflation);
    REQUIRE(support::relative_error(cube, Matrix(11, 11)) < 1e-12);
}

TEST_CASE("a square input matrix gives a normal loop") {
    PlaceOptions options;
    options.objective = Objective::conditioning;
    const Matrix a{{1, 2, 0}, {0, 1, 5}, {3, 0, 0}};
    const Matrix b{{1, 0, 0, 1}, {0, 2, 0, 1}, {1, 0, 1, 2}};
    const std::vector<Complex> poles{-1, {-1, 1}, {-1, -1}};
    const Placement result = place(a, b, poles, options);
    REQUIRE(std::abs(*result.diagnostics->eigenvector_condition - 3) < 1e-4);
    REQUIRE(result.optimization->iterations > 0);
    options.gain_weight = 0.8;
    REQUIRE(*place(a, b, poles, options).diagnostics->eigenvector_condition > 3.001);
}

TEST_CASE("each objective wins at its own measure") {
    std::mt19937 random = support::seeded(2);
    double product_of_ratios = 1;
    for (const Index n : {3, 7, 8, 9, 17}) {
        CAPTURE(n);
        const Matrix a = random_matrix(random, n, n, 1 / std::sqrt(n));
        const Matrix b = random_matrix(random, n, 3);
        Matrix scratch = a;
        std::vector<Complex> poles = lapack::eigenvalues(scratch);
        for (Complex& pole : poles) pole -= 0.5;
        const auto gain_for = [&](Objective objective) {
            PlaceOptions options;
            options.objective = objective;
            const Placement result = place(a, b, poles, options);
            REQUIRE(result.objective == objective);
            REQUIRE(result.diagnostics->pole_error < 1e-6);
            return result.gain;
        };
        Matrix plain = gain_for(Objective::conditioning);
        Matrix small = gain_for(Objective::gain);
        REQUIRE(detail::frobenius_norm(small) < detail::frobenius_norm(plain));
        // The search lowers the sum of the n variances, while fragility is the root of the largest.
        const double ratio =
            fragility(a, b, gain_for(Objective::fragility), poles) / fragility(a, b, plain, poles);
        REQUIRE(ratio < std::sqrt(n));
        product_of_ratios *= ratio;
    }
    REQUIRE(product_of_ratios < 1);
}

TEST_CASE("a gain or eigenvectors guide the choice") {
    const Matrix a(2, 2);
    const Matrix b{{1, 0}, {0, 1}};
    const Matrix diagonal{{2, 0}, {0, 1}};
    PlaceOptions by_gain;
    by_gain.near_gain = Matrix{{2.1, 0}, {0, 0.9}};
    REQUIRE(support::relative_error(place(a, b, {-1, -2}, by_gain).gain, diagonal) < 1e-7);
    PlaceOptions by_vectors;
    by_vectors.eigenvectors = ComplexMatrix{{0, 1}, {1, 0}};
    REQUIRE(support::relative_error(place(a, b, {-1, -2}, by_vectors).gain, diagonal) < 1e-14);
}

TEST_CASE("a schedule interpolates") {
    const Matrix a{{0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    Matrix b;
    const auto member = [&](Index k, Problem& problem) {
        const double effect = 1 / (1 + (0.02 * static_cast<double>(k)));
        b = Matrix{{0, 0}, {effect, 0}, {0, effect}};
        problem = {a, b, {-1, -1, -2}};
    };
    const BatchPlacement result = place_schedule({20}, 3, 2, member);
    REQUIRE(result.reasons.empty());
    REQUIRE(result.midpoint_errors.size() == 20);
    for (const double error : result.midpoint_errors) REQUIRE(error < 1e-2);
}

TEST_CASE("an observer is a transposed controller") {
    const Placement result = place_observer(Matrix{{0, 1}, {0, 0}}, Matrix{{1, 0}}, {-2, -3});
    REQUIRE(support::relative_error(result.gain, Matrix{{5}, {6}}) == 0);
    REQUIRE(result.diagnostics->pole_error < 1e-14);
}

TEST_CASE("partial placement leaves the region alone") {
    const Matrix a{{-1, 0}, {0, 2}};
    const Matrix b{{1}, {1}};
    const Placement result = place_partial(a, b, {-3}, Region::left_half_plane());
    REQUIRE(support::relative_error(result.gain, Matrix{{0, 5}}) < 1e-14);
    REQUIRE(place_partial(a, b, {}, Region::disk(0, 3)).kept_poles.size() == 2);
    REQUIRE_THROWS_MATCHES(place_partial(a, b, {}, Region::sector(1)), InputError,
                           support::Says("outside keep"));
}

}  // namespace
