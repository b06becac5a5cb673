#include <cmath>

#include "support.hpp"

namespace {

using namespace polewright;
using support::reflected;

bool is_proved_to_be(const Count& count, Index inside, Index outside) {
    return count.proved && count.warning.empty() && count.inside == inside && count.boundary == 0 &&
           count.outside == outside;
}

TEST_CASE("counts of known eigenvalues are proved") {
    for (const Index pairs : {4, 30}) {
        std::mt19937 random = support::seeded(pairs);
        // Half the pairs are -2 +- i t, with t below 1, and half their mirror images.
        Matrix a(2 * pairs, 2 * pairs);
        for (Index k = 0; k < pairs; ++k) {
            a(2 * k, 2 * k) = a((2 * k) + 1, (2 * k) + 1) = k % 2 == 0 ? -2 : 2;
            a(2 * k, (2 * k) + 1) = 1 / static_cast<double>(k - (k % 2) + 2);
            a((2 * k) + 1, 2 * k) = -a(2 * k, (2 * k) + 1);
        }
        a = reflected(a, random);
        REQUIRE(is_proved_to_be(count_eigenvalues(a), pairs, pairs));
        REQUIRE(is_proved_to_be(count_eigenvalues(a, Region::disk(2, 1)), pairs, pairs));
        REQUIRE(is_proved_to_be(count_eigenvalues(a, Region::sector(0.5)), pairs, pairs));
        REQUIRE(is_proved_to_be(count_eigenvalues(a, Region::half_plane(0, {0, 1})), pairs, pairs));
        REQUIRE(stability(a) == Stability::unstable);
    }
}

TEST_CASE("a pencil is counted though its E is nearly singular") {
    // One rotation of diag(-1, 2, -1) and diag(1, 1, 1e-11).
    std::mt19937 random = support::seeded(0);
    std::mt19937 same = random;
    const Matrix a = reflected({{-1, 0, 0}, {0, 2, 0}, {0, 0, -1}}, random);
    CountOptions options;
    options.e = reflected({{1, 0, 0}, {0, 1, 0}, {0, 0, 1e-11}}, same);
    REQUIRE(is_proved_to_be(count_eigenvalues(a, Region::left_half_plane(), options), 2, 1));
    REQUIRE(is_proved_to_be(count_eigenvalues(a, Region::disk(2, 1), options), 1, 2));
    REQUIRE(stability(a, false, options) == Stability::unstable);
    REQUIRE_THROWS_MATCHES(count_zeros({1, 2, 3, 4}, Region::unit_disk(), options), InputError,
                           support::Says("takes no E"));
    options.e = Matrix(3, 3);
    REQUIRE_THROWS_MATCHES(stability(a, false, options), InputError,
                           support::Says("E is singular"));
}

TEST_CASE("an eigenvalue on the boundary is undecided") {
    const Matrix undamped{{0, 1}, {-1, 0}};
    const Count count = count_eigenvalues(undamped);
    REQUIRE(!count.proved);
    REQUIRE(count.boundary == 2);
    REQUIRE(count.warning.rfind("undecided", 0) == 0);
    REQUIRE(stability(undamped) == Stability::undecided);
    REQUIRE(stability(ComplexMatrix{{Complex(0, 0.5)}}, true) == Stability::stable);
    REQUIRE(!count_zeros({1, 3, 30, 30, 200}).proved);
}

TEST_CASE("zeros are counted after the leading zero coefficients") {
    REQUIRE(is_proved_to_be(count_zeros({0, 7, 0, 6, 7, 3, 53}), 3, 2));
    REQUIRE(is_proved_to_be(count_zeros({Complex(0, 2)}), 0, 0));
    REQUIRE_THROWS_MATCHES(count_zeros({}), InputError, support::Says("zero polynomial"));
    REQUIRE_THROWS_MATCHES(count_eigenvalues(Matrix(2, 3)), InputError,
                           support::Says("A must be square"));
}

TEST_CASE("congruence keeps the inertia") {
    for (Index n = 0; n < 30; n += 3) {
        std::mt19937 random = support::seeded(n);
        Matrix d(n, n);
        for (Index i = 0; i < n; ++i) d(i, i) = static_cast<double>((i % 3) - 1);
        Matrix h = reflected(d, random);
        for (Index e = 0; e < n * n; ++e)
            h.data()[e] = std::ldexp(h.data()[e], static_cast<int>(10 * ((e / n) + (e % n))));
        const Inertia found = inertia(h);
        REQUIRE(found.positive == n / 3);
        REQUIRE(found.negative == n / 3);
        REQUIRE(found.undecided == n / 3);
    }
    const Inertia found = inertia(ComplexMatrix{{0, {0, 1}}, {{0, -1}, 0}});
    REQUIRE(found.positive == 1);
    REQUIRE(found.negative == 1);
    REQUIRE_THROWS_MATCHES(inertia(Matrix{{0, 1}, {2, 0}}), InputError,
                           support::Says("conjugate transpose"));
}

}  // namespace
