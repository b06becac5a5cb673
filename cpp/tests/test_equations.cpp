#include <cmath>

#include "support.hpp"

namespace {

using namespace polewright;
using support::add_product;
using support::random_matrix;
using support::relative_error;

TEST_CASE("real equations recover a known solution") {
    for (const Index m : {1, 2, 12, 13, 27, 50}) {
        for (const Index n : {1, 3, 13, 50}) {
            CAPTURE(m, n);
            std::mt19937 random = support::seeded(m * n);
            const Matrix a = random_matrix(random, m, m);
            const Matrix b = random_matrix(random, n, n);
            const Matrix x = random_matrix(random, m, n);
            const Matrix ax = add_product(Matrix(m, n), 1, a, x);
            REQUIRE(relative_error(solve_sylvester(a, b, add_product(ax, 1, x, b)).x, x) < 1e-9);
            REQUIRE(relative_error(solve_discrete_sylvester(a, b, add_product(x, -1, ax, b)).x, x) <
                    1e-9);
            if (m != n) continue;
            const MatrixView at = a.view().transposed();
            const Matrix q = add_product(add_product(Matrix(m, n), -1, a, x), -1, x, at);
            REQUIRE(relative_error(solve_lyapunov(a, q).x, x) < 1e-9);
            REQUIRE(relative_error(solve_stein(a, add_product(x, -1, ax, at)).x, x) < 1e-9);
        }
    }
}

TEST_CASE("complex equations have hermitian solutions") {
    const ComplexMatrix q{{2, {0, 1}}, {{0, -1}, 2}};
    for (const double imag : {0.0, 3.0}) {
        const ComplexMatrix a{{{-1, imag}, 0}, {0, -2}};
        const ComplexMatrix x = solve_lyapunov(a, q).x;
        REQUIRE(std::abs(x(0, 1) - (q(0, 1) / Complex(3, -imag))) < 1e-15);
        REQUIRE(x(1, 0) == std::conj(x(0, 1)));
        REQUIRE(x(0, 0) == 1.0);
    }
}

TEST_CASE("singular equations are errors and nearly singular ones are refined") {
    const Matrix one{{1}};
    REQUIRE_THROWS_MATCHES(solve_sylvester(one, Matrix{{-1}}, one), SingularEquationError,
                           support::Says("1 of A and -1 of B"));
    const Solution<double> close = solve_sylvester(one, Matrix{{0x1p-40 - 1}}, one);
    REQUIRE(close.x(0, 0) == 0x1p40);
    REQUIRE(close.condition > 1e12);
    REQUIRE(close.warning.empty());
    REQUIRE(solve_stein(Matrix(), Matrix()).x.rows() == 0);
    REQUIRE_THROWS_MATCHES(solve_stein(one, Matrix(2, 2)), InputError,
                           support::Says("Q must have shape (1, 1)"));
}

}  // namespace
