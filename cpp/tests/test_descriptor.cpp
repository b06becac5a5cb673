#include "harness.hpp"
#include "lapack/lapack.hpp"

namespace {

using namespace polewright;

TEST(a_pencil_gets_the_gain_of_its_ordinary_pair) {
    std::mt19937 random(4);  // NOLINT(bugprone-random-generator-seed): tests are repeatable
    const std::vector<std::vector<Complex>> requests{{-1, -2, -3, -4, -5},
                                                     {-1, {-1, 1}, {-1, -1}, {-2, 1}, {-2, -1}},
                                                     {-1, -1, -1, {-2, 1}, {-2, -1}}};
    for (Index trial = 0; trial < 30; ++trial) {
        const Matrix a = harness::random_matrix(random, 5, 5);
        const Matrix b = harness::random_matrix(random, 5, 1);
        PlaceOptions options;
        const Matrix& e = options.e.emplace(harness::random_matrix(random, 5, 5));
        const std::vector<Complex>& poles = requests[trial % 3];
        const Placement result =
            place(lapack::product(e, a), lapack::product(e, b), poles, options);
        REQUIRE(harness::relative_error(result.gain, place(a, b, poles).gain) < 1e-8);
    }
}

TEST(a_singular_e_is_for_partial_placement) {
    const Matrix a{{1, 0, 1}, {0, -2, 0}, {0, 0, 1}};
    const Matrix b{{2}, {1}, {1}};
    PlaceOptions options;
    options.e = Matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}};
    REQUIRE_THROWS(InputError, "place_partial", place(a, b, {-1, -2, -3}, options));
    const Placement result = place_partial(a, b, {-3}, Region::left_half_plane(), options);
    REQUIRE(harness::relative_error(result.gain, Matrix{{4, 0, 0}}) < 1e-13);
    REQUIRE(result.kept_poles.size() == 1 && result.diagnostics->pole_error < 1e-13);
}

TEST(a_left_basis_is_enough_at_any_order) {
    const Index n = 10 * max_order;
    Matrix basis(n, 1);
    Matrix pushed(n, 1);
    basis(7, 0) = 2;
    pushed(7, 0) = 6;
    const Placement result = place_subspace({basis, pushed, basis}, basis, {-1});
    REQUIRE(std::abs(result.gain(0, 7) - 2) < 1e-14 && result.invariance_error == 0.0);
    pushed(8, 0) = 1;
    REQUIRE(!place_subspace({basis, pushed, basis}, basis, {-1}).diagnostics->warning.empty());
}

}  // namespace
