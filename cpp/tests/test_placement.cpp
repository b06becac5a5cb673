#include <cmath>
#include <future>
#include <set>

#include "lapack/lapack.hpp"
#include "reduction/controller_form.hpp"
#include "support.hpp"

namespace {

using namespace polewright;
using support::relative_error;

struct KnownGain {
    Matrix a;
    Matrix b;
    Matrix gain;
    std::vector<Complex> poles;

    explicit KnownGain(Index n) {
        std::mt19937 random = support::seeded(n);
        a = support::random_matrix(random, n, n, 1 / std::sqrt(n));
        b = support::random_matrix(random, n, 1);
        gain = support::random_matrix(random, 1, n, 1 / static_cast<double>(n));
        Matrix closed = support::add_product(a, -1, b, gain);
        poles = lapack::eigenvalues(closed);
    }
};

PlaceOptions unchecked(Method method, Precision precision) {
    PlaceOptions options;
    options.method = method;
    options.precision = precision;
    options.check = false;
    return options;
}

TEST_CASE("a known gain is recovered around every block size") {
    std::set<Index> orders;
    for (Index n = 1; n <= 18; ++n) orders.insert(n);
    for (const Index edge :
         {kernels::chain_sweeps, kernels::unblocked_order,
          kernels::unblocked_order + kernels::chain_sweeps, (2 * kernels::chain_stride) + 1,
          detail::ControllerForm::largest_unblocked_order}) {
        orders.insert({edge - 1, edge, edge + 1, edge + 2});
    }
    for (const Index n : orders) {
        CAPTURE(n);
        const KnownGain problem(n);
        for (const Method method : {Method::implicit_shift, Method::explicit_shift, Method::bru}) {
            for (const Precision precision : {Precision::double_precision, Precision::extended}) {
                if (precision == Precision::extended && n > 115) continue;
                const Placement result =
                    place(problem.a, problem.b, problem.poles, unchecked(method, precision));
                REQUIRE(relative_error(result.gain, problem.gain) < 1e-9);
                REQUIRE(result.method == method);
                REQUIRE(result.precision == precision);
                REQUIRE(!result.diagnostics);
            }
        }
    }
}

TEST_CASE("the result carries the diagnostics") {
    PlaceOptions options;
    options.sensitivity = true;
    const Placement result = place(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, {-2, -1}, options);
    REQUIRE(relative_error(result.gain, Matrix{{2, 3}}) == 0);
    REQUIRE(result.precision == Precision::extended);
    REQUIRE(result.method == Method::implicit_shift);
    REQUIRE(std::abs(result.diagnostics->poles[0] + 2.0) < 1e-14);
    REQUIRE(result.diagnostics->warning.empty());
    // The eigenvectors (1, -1) and (1, -2) meet at an angle whose sine is 1 / sqrt(10).
    REQUIRE(std::abs(*result.diagnostics->eigenvector_condition - (2 * std::sqrt(10))) < 1e-13);
    REQUIRE(*result.sensitivity > 1);
}

TEST_CASE("a wrong gain is diagnosed") {
    const Diagnostics found =
        diagnose(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, Matrix{{3, 4}}, {-1, -2});
    REQUIRE(std::abs(found.pole_error - 0.5) < 1e-14);
    REQUIRE(found.warning.find("-2 was requested") != std::string::npos);
}

TEST_CASE("a fixed pole must be requested") {
    const Matrix a{{0, 1}, {2.5, -1.5}};
    const Matrix b{{1}, {1}};
    REQUIRE(place(a, b, {-1, -2.5}).diagnostics->pole_error < 1e-14);
    std::vector<Complex> named;
    try {
        place(a, b, {-1, -2});
    } catch (const UncontrollableError& error) {
        named = error.poles();
    }
    REQUIRE(named.size() == 1);
    REQUIRE(std::abs(named[0] + 2.5) < 1e-14);
}

TEST_CASE("states that are cut off get no gain") {
    KnownGain problem(101);
    Matrix a(104, 104);
    Matrix b(104, 1);
    Matrix gain(1, 104);
    for (Index i = 0; i < 101; ++i) {
        for (Index j = 0; j < 104; ++j) a(i, j) = j < 101 ? problem.a(i, j) : 0.5;
        b(i, 0) = problem.b(i, 0);
        gain(0, i) = problem.gain(0, i);
    }
    for (Index i = 101; i < 104; ++i) problem.poles.emplace_back(a(i, i) = static_cast<double>(i));
    const Placement result = place(a, b, problem.poles);
    REQUIRE(result.uncontrollable_poles.size() == 3);
    REQUIRE(relative_error(result.gain, gain) < 1e-9);
}

TEST_CASE("an overflowing gain is an error") {
    REQUIRE_THROWS_MATCHES(place(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, {-1e200, -2e200}),
                           ResultOverflowError, support::Says("too large"));
}

TEST_CASE("the first row of a companion matrix holds the coefficients") {
    const std::vector<double> row = assign_first_row(Matrix{{1, 0, 0}, {0, 1, 0}}, {1, 2, 3});
    REQUIRE(row == std::vector<double>{6, -11, 6});
}

TEST_CASE("an interrupt stops the call at any stage") {
    const KnownGain problem(70);
    int calls = 0;
    int limit = -1;
    PlaceOptions options;
    options.interrupt = [&] {
        if (++calls == limit) throw std::runtime_error("stop");
    };
    place(problem.a, problem.b, problem.poles, options);
    const int total = calls;
    REQUIRE(total > 70);
    for (limit = 1; limit <= total; limit += 17) {
        calls = 0;
        REQUIRE_THROWS_MATCHES(place(problem.a, problem.b, problem.poles, options),
                               std::runtime_error, support::Says("stop"));
    }
}

TEST_CASE("threads get the same gain") {
    const KnownGain problem(80);
    const auto run = [&] { return place(problem.a, problem.b, problem.poles).gain; };
    auto first = std::async(std::launch::async, run);
    auto second = std::async(std::launch::async, run);
    const Matrix gain = run();
    REQUIRE(relative_error(first.get(), gain) == 0);
    REQUIRE(relative_error(second.get(), gain) == 0);
}

}  // namespace
