#include "lapack/lapack.hpp"
#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("a pencil gets the gain of its ordinary pair") {
    std::mt19937 random = support::seeded(4);
    const std::vector<std::vector<Complex>> requests{{-1, -2, -3, -4, -5},
                                                     {-1, {-1, 1}, {-1, -1}, {-2, 1}, {-2, -1}},
                                                     {-1, -1, -1, {-2, 1}, {-2, -1}}};
    for (Index trial = 0; trial < 30; ++trial) {
        const Matrix a = support::random_matrix(random, 5, 5);
        const Matrix b = support::random_matrix(random, 5, 1);
        PlaceOptions options;
        const Matrix& e = options.e.emplace(support::random_matrix(random, 5, 5));
        const std::vector<Complex>& poles = requests[trial % 3];
        const Placement result =
            place(lapack::product(e, a), lapack::product(e, b), poles, options);
        REQUIRE(support::relative_error(result.gain, place(a, b, poles).gain) < 1e-8);
    }
}

TEST_CASE("a singular e is for partial placement") {
    const Matrix a{{1, 0, 1}, {0, -2, 0}, {0, 0, 1}};
    const Matrix b{{2}, {1}, {1}};
    PlaceOptions options;
    options.e = Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}};
    REQUIRE_THROWS_MATCHES(place(a, b, {-1, -2, -3}, options), InputError,
                           support::Says("place_partial"));
    const Placement result = place_partial(a, b, {-3}, Region::left_half_plane(), options);
    REQUIRE(support::relative_error(result.gain, Matrix{{4, 0, 0}}) < 1e-13);
    REQUIRE(result.kept_poles.size() == 1);
    REQUIRE(result.diagnostics->pole_error < 1e-13);
}

TEST_CASE("a left basis is enough at any order") {
    const Index n = 10 * max_order;
    Matrix basis(n, 1);
    Matrix pushed(n, 1);
    basis(7, 0) = 2;
    pushed(7, 0) = 6;
    const Placement result = place_subspace({basis, pushed, basis}, basis, {-1});
    REQUIRE(std::abs(result.gain(0, 7) - 2) < 1e-14);
    REQUIRE(result.invariance_error == 0.0);
    pushed(8, 0) = 1;
    REQUIRE(!place_subspace({basis, pushed, basis}, basis, {-1}).diagnostics->warning.empty());
}

}  // namespace
