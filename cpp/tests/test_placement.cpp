#include <cmath>
#include <future>
#include <set>

#include "harness.hpp"
#include "lapack/lapack.hpp"
#include "reduction/controller_form.hpp"

namespace {

using namespace polewright;
using harness::relative_error;

struct KnownGain {
    Matrix a;
    Matrix b;
    Matrix gain;
    std::vector<Complex> poles;

    explicit KnownGain(Index n) {
        std::mt19937 random(static_cast<unsigned>(n));
        a = harness::random_matrix(random, n, n, 1 / std::sqrt(n));
        b = harness::random_matrix(random, n, 1);
        gain = harness::random_matrix(random, 1, n, 1 / static_cast<double>(n));
        Matrix closed = harness::add_product(a, -1, b, gain);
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

TEST(a_known_gain_is_recovered_around_every_block_size) {
    std::set<Index> orders;
    for (Index n = 1; n <= 18; ++n) orders.insert(n);
    for (const Index edge :
         {kernels::chain_sweeps, kernels::unblocked_order,
          kernels::unblocked_order + kernels::chain_sweeps, (2 * kernels::chain_stride) + 1,
          detail::ControllerForm::largest_unblocked_order}) {
        orders.insert({edge - 1, edge, edge + 1, edge + 2});
    }
    for (const Index n : orders) {
        harness::note("n = " + std::to_string(n));
        const KnownGain problem(n);
        for (const Method method : {Method::implicit_shift, Method::explicit_shift, Method::bru}) {
            for (const Precision precision : {Precision::double_precision, Precision::extended}) {
                if (precision == Precision::extended && n > 115) continue;
                const Placement result =
                    place(problem.a, problem.b, problem.poles, unchecked(method, precision));
                REQUIRE(relative_error(result.gain, problem.gain) < 1e-9);
                REQUIRE(result.method == method && result.precision == precision);
                REQUIRE(!result.diagnostics);
            }
        }
    }
}

TEST(the_result_carries_the_diagnostics) {
    PlaceOptions options;
    options.sensitivity = true;
    const Placement result = place(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, {-2, -1}, options);
    REQUIRE(relative_error(result.gain, Matrix{{2, 3}}) == 0);
    REQUIRE(result.precision == Precision::extended && result.method == Method::implicit_shift);
    REQUIRE(std::abs(result.diagnostics->poles[0] + 2.0) < 1e-14);
    REQUIRE(result.diagnostics->warning.empty());
    // The eigenvectors (1, -1) and (1, -2) meet at an angle whose sine is 1 / sqrt(10).
    REQUIRE(std::abs(*result.diagnostics->eigenvector_condition - (2 * std::sqrt(10))) < 1e-13);
    REQUIRE(*result.sensitivity > 1);
}

TEST(a_wrong_gain_is_diagnosed) {
    const Diagnostics found =
        diagnose(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, Matrix{{3, 4}}, {-1, -2});
    REQUIRE(std::abs(found.pole_error - 0.5) < 1e-14);
    REQUIRE(found.warning.find("-2 was requested") != std::string::npos);
}

TEST(a_fixed_pole_must_be_requested) {
    const Matrix a{{0, 1}, {2.5, -1.5}};
    const Matrix b{{1}, {1}};
    REQUIRE(place(a, b, {-1, -2.5}).diagnostics->pole_error < 1e-14);
    std::vector<Complex> named;
    try {
        place(a, b, {-1, -2});
    } catch (const UncontrollableError& error) {
        named = error.poles();
    }
    REQUIRE(named.size() == 1 && std::abs(named[0] + 2.5) < 1e-14);
}

TEST(states_that_are_cut_off_get_no_gain) {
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

TEST(an_overflowing_gain_is_an_error) {
    REQUIRE_THROWS(ResultOverflowError, "too large",
                   place(Matrix{{0, 1}, {0, 0}}, Matrix{{0}, {1}}, {-1e200, -2e200}));
}

TEST(the_first_row_of_a_companion_matrix_holds_the_coefficients) {
    const std::vector<double> row = assign_first_row(Matrix{{1, 0, 0}, {0, 1, 0}}, {1, 2, 3});
    REQUIRE(row == std::vector<double>{6, -11, 6});
}

TEST(an_interrupt_stops_the_call_at_any_stage) {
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
        REQUIRE_THROWS(std::runtime_error, "stop",
                       place(problem.a, problem.b, problem.poles, options));
    }
}

TEST(threads_get_the_same_gain) {
    const KnownGain problem(80);
    const auto run = [&] { return place(problem.a, problem.b, problem.poles).gain; };
    auto first = std::async(std::launch::async, run);
    auto second = std::async(std::launch::async, run);
    const Matrix gain = run();
    REQUIRE(relative_error(first.get(), gain) == 0 && relative_error(second.get(), gain) == 0);
}

}  // namespace
