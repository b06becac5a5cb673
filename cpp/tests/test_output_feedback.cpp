#include "lapack/lapack.hpp"
#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("output feedback meets a planted request with its zeros") {
    std::mt19937 random = support::seeded(3);
    const Matrix a = support::random_matrix(random, 7, 7);
    const Matrix b = support::random_matrix(random, 7, 3);
    const Matrix c = support::random_matrix(random, 4, 7);
    Matrix planted = support::random_matrix(random, 3, 4);
    planted(0, 1) = planted(2, 2) = 0;
    Matrix closed = support::add_product(a, -1, b, lapack::product(planted, c));
    const std::vector<Complex> poles = lapack::eigenvalues(closed);
    FeedbackOptions options;
    options.pattern = planted;
    const Placement result = place_output(a, b, c, poles, options);
    REQUIRE(result.gain(0, 1) == 0);
    REQUIRE(result.gain(2, 2) == 0);
    REQUIRE(diagnose(a, b, lapack::product(result.gain, c), poles).pole_error < 1e-10);

    options.feedthrough = support::random_matrix(random, 4, 3);
    const Placement some = place_output(a, b, c, {-1, -1, -2}, options);
    REQUIRE(some.free_poles.size() == 4);
    REQUIRE(some.diagnostics->pole_error < 1e-5);
}

TEST_CASE("a pattern keeps subsystems apart") {
    PlaceOptions options;
    options.pattern = Matrix{{1, 0}, {0, 1}};
    const Placement result = place(Matrix{{1, 0}, {0, 2}}, *options.pattern, {-1, -1}, options);
    REQUIRE(support::relative_error(result.gain, Matrix{{2, 0}, {0, 3}}) < 1e-12);
    REQUIRE(result.method == Method::search);
    REQUIRE(result.diagnostics->eigenvector_condition);
}

TEST_CASE("a region is reached or the best gain is thrown") {
    const Matrix a{{0, 1}, {9, 0}};
    const Matrix b{{0}, {1}};
    const std::vector<Region> regions{Region::half_plane(-1, -1), Region::sector(0.8)};
    const Placement result = place_in_region(a, b, regions);
    for (const Region& region : regions)
        REQUIRE(count_eigenvalues(support::add_product(a, -1, b, result.gain), region).inside == 2);
    FeedbackOptions options;
    options.max_evaluations = 200;
    REQUIRE_THROWS_MATCHES(place_in_region(a, b, Matrix{{1, 0}}, regions, options), SearchError,
                           support::Says("fewer free entries"));
}

TEST_CASE("E reaches regions and batches, and the trace shows the way") {
    const Matrix a{{0, 1}, {9, 0}};
    const Matrix b{{0}, {1}};
    const Matrix e{{1, 0}, {0, 3}};
    FeedbackOptions options;
    options.e = e;
    const Placement result = place_in_region(a, b, {Region::half_plane(-1, -1)}, options);
    // The loop's polynomial is 3 s^2 + k2 s + k1 - 9, and s + 1 must have stable zeros.
    REQUIRE(result.gain(0, 1) > 6);
    REQUIRE(result.gain(0, 0) - result.gain(0, 1) > 6);
    REQUIRE(result.trace.back().strategy == "standard form");
    REQUIRE(result.trace.back().outcome == "returned");

    const auto member = [&](Index /*k*/, Problem& problem) { problem = {a, b, {-1, -2}, e}; };
    REQUIRE(support::relative_error(place_batch({1, 2, 1}, member).gain(0), Matrix{{15, 9}}) <
            1e-13);
}

}  // namespace
