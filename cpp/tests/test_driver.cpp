#include <cmath>

#include "core/matching.hpp"
#include "lapack/lapack.hpp"
#include "spectrum/accurate.hpp"
#include "support.hpp"

namespace {

using namespace polewright;

double largest_gap(const std::vector<Complex>& expected, const std::vector<Complex>& found) {
    const std::vector<Index> partner = detail::match_poles(expected, found);
    double gap = 0;
    for (Index i = 0; i < detail::length(expected); ++i)
        gap = std::max(gap, std::abs(expected[i] - found[partner[i]]));
    return gap;
}

TEST_CASE("accurate eigenvalues agree with lapack at every small order") {
    for (Index n = 1; n <= 26; ++n) {
        CAPTURE(n);
        std::mt19937 random = support::seeded(n);
        const Matrix a = support::random_matrix(random, n, n);
        const Matrix b = support::random_matrix(random, n, 2);
        const Matrix k = support::random_matrix(random, 2, n);
        Matrix closed = support::add_product(a, -1, b, k);
        REQUIRE(largest_gap(lapack::eigenvalues(closed),
                            *detail::accurate_eigenvalues(a, b, k, {})) < 1e-11);
    }
}

TEST_CASE("accurate eigenvalues resolve what double precision cannot") {
    // The companion matrices of z^n - 1, on which plain shifts stall, and of (z - 1)^n.
    for (Index n = 2; n <= 6; ++n) {
        Matrix cycle(n, n);
        for (Index i = 0; i < n; ++i) cycle((i + 1) % n, i) = 1;
        const Matrix none(n, 0);
        const auto circle = detail::accurate_eigenvalues(cycle, none, none.view().transposed(), {});
        for (const Complex z : *circle) REQUIRE(std::abs(std::pow(z, n) - 1.0) < 1e-14);

        double coefficient = -1;
        for (Index j = 0; j < n; ++j) {
            coefficient *= -static_cast<double>(n - j) / static_cast<double>(j + 1);
            cycle(0, j) = std::round(coefficient);
        }
        const auto ones = detail::accurate_eigenvalues(cycle, none, none.view().transposed(), {});
        REQUIRE(largest_gap(std::vector<Complex>(n, 1.0), *ones) < std::pow(1e-28, 1.0 / n));
    }
}

TEST_CASE("modes are chosen by a region or by rough values") {
    const Matrix a{{0, 1, 0}, {-4, 0, 0}, {0, 0, 1}};
    const Matrix b{{0}, {1}, {1}};
    const std::vector<Complex> poles{{-1, 2}, {-1, -2}};
    for (const Placement& result : {place_moving(a, b, poles, Region::disk({0, 2}, 0.5)),
                                    place_moving(a, b, poles, {Complex(0, 1.9)})}) {
        REQUIRE(result.kept_poles == std::vector<Complex>{1.0});
        REQUIRE(result.diagnostics->pole_error < 1e-14);
    }
}

TEST_CASE("a slow fixed pole of a sampled plant is refused or left out") {
    const Matrix a{{1 - 5e-8, 0}, {0, 1 - 5e-5}};
    const Matrix b{{0}, {5e-5}};
    REQUIRE_THROWS_MATCHES(place(a, b, {1 - 5e-6, 1 - 25e-5}), UncontrollableError,
                           support::Says("0.99999995"));
    const Placement result = place(a, b, {1 - 25e-5});
    REQUIRE(result.discrete);
    REQUIRE(result.requested_poles.size() == 2);
    REQUIRE(std::abs(result.gain(0, 1) - 4) < 1e-9);
}

TEST_CASE("a wrong gain is not blamed on rounding") {
    const Matrix a{{0, 1}, {0, 0}};
    const Matrix b{{0}, {1}};
    const std::string warning = diagnose(a, b, Matrix{{2, 4}}, {-1, -2}).warning;
    REQUIRE(warning.find("Rounding does not explain") != std::string::npos);
}

}  // namespace
