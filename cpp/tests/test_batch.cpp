#include <atomic>
#include <cmath>

#include "support.hpp"

namespace {

using namespace polewright;
using support::allocations;
using support::random_matrix;
using support::relative_error;

/// Poles that a random pair of this order can take: on a circle, `pairs` of them conjugate pairs.
std::vector<Complex> ring_of_poles(Index n, Index pairs, double radius = 0.7) {
    std::vector<Complex> poles;
    for (Index k = 0; k < pairs; ++k) {
        poles.push_back(
            std::polar(radius, 3.14 * (static_cast<double>(k) + 0.5) / static_cast<double>(pairs)));
        poles.push_back(std::conj(poles.back()));
    }
    for (Index k = 2 * pairs; k < n; ++k) poles.emplace_back(0.3 * static_cast<double>(n - k - 2));
    return poles;
}

TEST_CASE("a workspace allocates nothing after its first call") {
    for (const Index n : {1, 4, 9, 70, 200}) {
        for (const int variant : {0, 1, 2}) {
            PlaceOptions options;
            if (variant == 1) options.method = Method::explicit_shift;
            // The wider ring needs a gain near 1e11 at n = 200, which by default asks for the
            // decomposition.
            const double radius = variant == 2 ? 0.7 : 0.6;
            if (variant == 2) options.tol = 0;
            options.check = false;
            Workspace workspace(options);
            std::mt19937 random = support::seeded(n);
            for (Index call = 0; call < 4; ++call) {
                CAPTURE(n, call);
                Matrix a = random_matrix(random, n, n, 1 / std::sqrt(n));
                Matrix b = random_matrix(random, n, 1);
                // The later calls take other paths: more real poles, and then bad units.
                const std::vector<Complex> poles =
                    ring_of_poles(n, std::max<Index>((n / 2) - (call % 3), 0), radius);
                for (Index j = 0; call == 3 && j < n; ++j) {
                    a(0, j) *= 0x1p30;
                    a(j, 0) /= 0x1p30;
                }
                if (call == 3) b(0, 0) *= 0x1p30;

                const long before = allocations();
                const Matrix& gain = workspace.place(a, b, poles);
                const long made = allocations() - before;
                REQUIRE((made == 0) == (call > 0));
                REQUIRE(relative_error(gain, place(a, b, poles, options).gain) <=
                        (n < 200 ? 0 : 1e-9));
            }
        }
    }
}

TEST_CASE("a workspace survives errors and changes of shape") {
    Workspace workspace;
    const Matrix a{{0, 1}, {0, 0}};
    REQUIRE_THROWS_MATCHES(workspace.place(a, Matrix{{1}, {0}}, {-1, -2}), UncontrollableError,
                           support::Says("cannot move"));
    REQUIRE(relative_error(workspace.place(a, Matrix{{0}, {1}}, {-1, -2}), Matrix{{2, 3}}) == 0);
    REQUIRE(workspace.place(a, Matrix{{1, 0}, {0, 1}}, {-1, -2}).rows() == 2);
    REQUIRE(relative_error(workspace.place(Matrix{{1}}, Matrix{{2}}, {-1}), Matrix{{1}}) == 0);
}

TEST_CASE("a batch isolates its failures on any number of threads") {
    const Matrix a{{0, 1}, {0, 0}};
    const Matrix good{{0}, {1}};
    const Matrix bad{{1}, {0}};
    const auto member = [&](Index k, Problem& problem) {
        problem = {a, k % 100 == 7 ? bad : good, {-1, static_cast<double>(-k - 2)}};
    };
    for (const Index workers : {1, 3}) {
        PlaceOptions options;
        options.workers = workers;
        Index done = 0;
        const BatchPlacement batch =
            place_batch({500, 2, 1}, member, options, [&](Index k) { done = k; });
        REQUIRE(done == 500);
        REQUIRE(batch.reasons.size() == 5);
        for (Index k = 0; k < 500; ++k) {
            const auto x = static_cast<double>(k);
            REQUIRE((batch.ok[k] == 0) == (k % 100 == 7));
            REQUIRE((batch.ok[k] == 0
                         ? std::isnan(batch.gain(k)(0, 1))
                         : relative_error(batch.gain(k), Matrix{{x + 2, x + 3}}) == 0));
        }
        options.interrupt = [] { throw std::runtime_error("stop"); };
        REQUIRE_THROWS_MATCHES(place_batch({500000, 2, 1}, member, options), std::runtime_error,
                               support::Says("stop"));
    }
}

TEST_CASE("the shifted solves give the same bits on any number of threads") {
    std::mt19937 random = support::seeded(5);
    const Matrix a = random_matrix(random, 41, 41, 0.15);
    const Matrix b = random_matrix(random, 41, 1);
    PlaceOptions options;
    options.method = Method::datta;
    options.basis = true;
    options.workers = 1;
    const Placement alone = place(a, b, ring_of_poles(41, 20), options);
    options.workers = 4;
    REQUIRE(relative_error(place(a, b, ring_of_poles(41, 20), options).gain, alone.gain) == 0);
    REQUIRE(alone.jordan_blocks.size() == 41);
    REQUIRE(alone.diagnostics->pole_error < 1e-6);
}

}  // namespace
