#include "lapack/lapack.hpp"
#include "support.hpp"

namespace {

using namespace polewright;

TEST_CASE("hidden modes leave the realization and its zeros") {
    // (s + 3) / ((s + 1) (s + 2)), twice in parallel.
    const Matrix a{{0, 1, 0, 0}, {-2, -3, 0, 0}, {0, 0, 0, 1}, {0, 0, -2, -3}};
    const Matrix b{{0}, {1}, {0}, {1}};
    const Matrix c{{3, 1, 3, 1}};
    const MinimalRealization least = minimal_realization(a, b, c);
    REQUIRE(least.a.rows() == 2);
    REQUIRE(least.response_error < 1e-12);
    REQUIRE(least.warning.empty());
    const KalmanDecomposition parts = kalman_decomposition(a, b, c);
    REQUIRE(parts.poles[1].size() == 2);
    REQUIRE(parts.poles[2].size() == 2);
    REQUIRE(support::relative_error(lapack::product(parts.t, parts.a),
                                    lapack::product(a, parts.t)) < 1e-14);
    const Zeros zeros = transmission_zeros(a, b, c);
    REQUIRE(zeros.values.size() == 1);
    REQUIRE(std::abs(zeros.values[0] + 3.0) < 1e-13);
    REQUIRE(hankel_singular_values(a, b, c).values[2] < 1e-14);
}

TEST_CASE("a quickly sampled triple integrator has its sampling zeros") {
    const double h = 1e-6;
    const Matrix a{{1, 0, 0}, {h, 1, 0}, {h * h / 2, h, 1}};
    const Zeros zeros =
        transmission_zeros(a, Matrix{{h}, {h * h / 2}, {h * h * h / 6}}, Matrix{{0, 0, 1}});
    REQUIRE(zeros.warning.empty());
    REQUIRE(zeros.values.size() == 2);
    REQUIRE(std::abs(zeros.values[0] + 2.0 + std::sqrt(3.0)) < 1e-13);
}

TEST_CASE("a sixfold pole near the unit circle keeps its gramian") {
    // The companion form of (z - r)^6, whose coefficients are exact, and the sum of its impulse
    // response's squares.
    const double r = 1 - 0x1p-8;
    Matrix a(6, 6);
    Matrix b(6, 1);
    b(0, 0) = 1;
    double coefficient = 1;
    for (Index j = 0; j < 6; ++j) {
        coefficient = coefficient * static_cast<double>(6 - j) / static_cast<double>(j + 1) * -r;
        a(0, j) = -coefficient;
        if (j > 0) a(j, j - 1) = 1;
    }
    double expected = 0;
    double term = 1;
    for (int k = 1; k < 20000; ++k) {
        expected += term * term;
        term *= r * (k + 5) / k;
    }
    const Gramian found = gramian(a, b, {true, false, {}, {}});
    REQUIRE(found.warning.empty());
    REQUIRE(std::abs((found.matrix(0, 0) / expected) - 1) < 1e-9);
}

TEST_CASE("gramians and generalized equations agree with the ordinary one") {
    std::mt19937 random = support::seeded(5);
    for (const Index n : {1, 2, 5, 13, 30}) {
        Matrix a = support::random_matrix(random, n, n, 0.2 / std::sqrt(n));
        for (Index i = 0; i < n; ++i) a(i, i) -= 0.5;
        const Matrix b = support::random_matrix(random, n, 2);
        const Matrix q = lapack::product(b, b.view().transposed());
        const Matrix unit = detail::identity(n);
        for (const bool discrete : {false, true}) {
            const Matrix expected = (discrete ? solve_stein(a, q) : solve_lyapunov(a, q)).x;
            const Matrix general = (discrete ? solve_generalized_stein(a, unit, q)
                                             : solve_generalized_lyapunov(a, unit, q))
                                       .x;
            REQUIRE(support::relative_error(general, expected) < 1e-12);
            for (const std::optional<double> horizon :
                 {std::optional<double>(), std::optional(1001.0)})
                REQUIRE(support::relative_error(
                            gramian(a, b, {discrete, false, horizon, {}}).matrix, expected) <
                        1e-12);
        }
    }
    GramianOptions with_e;
    with_e.e = Matrix{{2, 0}, {2, 4}};
    REQUIRE(
        support::relative_error(gramian(Matrix{{-2, 0}, {-2, -8}}, Matrix{{2}, {6}}, with_e).matrix,
                                Matrix{{1.0 / 2, 1.0 / 3}, {1.0 / 3, 1.0 / 4}}) < 1e-14);
    REQUIRE_THROWS_MATCHES(gramian(Matrix{{1}}, Matrix{{1}}), NoSolutionError,
                           support::Says("pole 1"));
}

}  // namespace
