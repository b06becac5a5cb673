#include <cmath>

#include "support.hpp"

namespace {

using namespace polewright;
using support::add_product;
using support::random_matrix;
using support::relative_error;

Matrix times(MatrixView a, MatrixView b) {
    return add_product(Matrix(a.rows(), b.cols()), 1, a, b);
}

/// A pair whose last `cut` states no input reaches, turned by a rotation.
std::pair<Matrix, Matrix> hidden_part(Index n, Index cut, Index m) {
    std::mt19937 random = support::seeded(n + m);
    Matrix a = random_matrix(random, n, n);
    Matrix b = random_matrix(random, n, m);
    for (Index i = n - cut; i < n; ++i) {
        for (Index j = 0; j < n - cut; ++j) a(i, j) = 0;
        for (Index k = 0; k < m; ++k) b(i, k) = 0;
    }
    const Matrix q = staircase(random_matrix(random, n, n), random_matrix(random, n, 1)).q;
    return {times(times(q, a), q.view().transposed()), times(q, b)};
}

TEST_CASE("the staircase is a similarity") {
    for (const Index n : {0, 1, 2, 9, 41, 200}) {
        for (const Index m : {0, 1, 2, 5, 34}) {
            CAPTURE(n, m);
            std::mt19937 random = support::seeded(n + m);
            const Matrix a = random_matrix(random, n, n);
            Matrix b = random_matrix(random, n, m);
            for (Index i = 0; m > 1 && i < n; ++i) b(i, 1) = 2 * b(i, 0);
            const Staircase form = staircase(a, b);
            const double bound = 1e-15 * static_cast<double>(n);
            REQUIRE(relative_error(times(form.q, form.a), times(a, form.q)) <= bound);
            REQUIRE(relative_error(times(form.q, form.b), b) <= bound);
            REQUIRE(form.dimension == (m == 0 ? 0 : n));
            if (n > 0 && m > 1) REQUIRE(form.block_sizes.front() == std::min(n, m - 1));
        }
    }
}

TEST_CASE("a hidden part is found by both duals") {
    for (const Index m : {1, 3}) {
        const auto [a, b] = hidden_part(60, 12, m);
        const Controllability found = controllability(a, b);
        REQUIRE(!found.is_controllable);
        REQUIRE(found.warning.empty());
        REQUIRE(found.indices == std::vector<Index>(m, 48 / m));
        REQUIRE(found.uncontrollable_directions.cols() == 12);
        REQUIRE(observability(a.view().transposed(), b.view().transposed()).dimension == 48);
    }
    REQUIRE(controllability(Matrix(), Matrix()).is_controllable);
    REQUIRE(controllability(Matrix{{-1}}, Matrix(1, 0)).is_stabilizable);
}

TEST_CASE("bad units do not change the answer") {
    const Matrix a{{0, 1e12, 0}, {-1e-12, 0, 0}, {1e-14, 0, -1}};
    REQUIRE(controllability(a, Matrix{{0, 0}, {1e-9, 0}, {0, 0}}).indices == std::vector<Index>{3});
}

TEST_CASE("the distance of two integrators is bracketed") {
    DistanceOptions options;
    double reported = 0;
    options.progress = [&](Index, double lower, double) { reported = lower; };
    const Distance found =
        distance_to_uncontrollability(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, options);
    REQUIRE(found.converged);
    REQUIRE(found.warning.empty());
    REQUIRE(reported == found.lower);
    REQUIRE(found.lower <= std::sqrt(0.75));
    REQUIRE(std::abs(found.upper - std::sqrt(0.75)) < 1e-14);
}

TEST_CASE("a flat distance closes by the series bound") {
    DistanceOptions options;
    options.max_evaluations = 20000;
    const Matrix a{{-1, 1e4, 0}, {0, -2, 1e4}, {0, 0, -3}};
    REQUIRE(
        distance_to_uncontrollability(a, Matrix{{1, 0, 0, 0}, {1, 0, 0, 0}, {1, 0, 0, 0}}, options)
            .converged);
}

TEST_CASE("the classical tests agree on easy pairs") {
    classical::TestOptions single;
    single.single_precision = true;
    for (const Index cut : {0, 1}) {
        const auto [a, b] = hidden_part(3, cut, 2);
        REQUIRE(classical::krylov_test(a, b).rank == 3 - cut);
        REQUIRE(classical::hautus_test(a, b, single).is_controllable == (cut == 0));
        REQUIRE(classical::feedback_test(a, b).is_controllable == (cut == 0));
        REQUIRE(classical::algorithm_a(a, b).is_controllable == (cut == 0));
        REQUIRE(classical::algorithm_b(a, b).is_controllable == (cut == 0));
    }
}

}  // namespace
