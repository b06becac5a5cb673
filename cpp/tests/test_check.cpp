#include <cmath>

#include "core/matching.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/methods/single/lanes.hpp"
#include "placement/methods/single/single_input.hpp"
#include "placement/solve/small.hpp"
#include "placement/solve/solver.hpp"
#include "spectrum/accurate.hpp"
#include "spectrum/residual_check.hpp"
#include "spectrum/small_eigenvalues.hpp"
#include "support.hpp"

namespace {

using namespace polewright;

/// A well conditioned problem, with its gain.
struct Planted {
    Matrix a;
    Matrix b;
    Matrix gain;
    std::vector<Complex> poles;

    Planted(std::mt19937& random, Index n, Index m)
        : a(support::random_matrix(random, n, n, 1 / std::sqrt(n))),
          b(support::random_matrix(random, n, m)),
          gain(support::random_matrix(random, m, n, 1.0 / static_cast<double>(n))) {
        Matrix closed = support::add_product(a, -1, b, gain);
        poles = lapack::eigenvalues(closed);
    }

    /// What a method proposes if it is handed `seen` in place of A.
    detail::Proposal proposal(const Matrix& seen, const PlaceOptions& options) const {
        const std::vector<detail::Shift> shifts = detail::pair_conjugates(poles);
        if (b.cols() == 1) return *detail::propose_for_one_input(seen, b, shifts, options, true);
        const detail::Balanced pair(seen, b, shifts, options, detail::Balancing::firm);
        return propose_robustly(pair, longest_chains(pair), detail::Balancing::none, 0, {});
    }

    double true_error(const Matrix& other) const {
        Matrix closed = support::add_product(a, -1, b, other);
        const auto accurate = detail::accurate_eigenvalues(a, b, other, {});
        const detail::Target target(a, poles, {false, poles}, {});
        return detail::Score(accurate ? *accurate : lapack::eigenvalues(closed), target, {})
            .pole_error;
    }
};

Matrix corrupted(Matrix m, double size, std::mt19937& random) {
    const Matrix noise = support::random_matrix(random, m.rows(), m.cols());
    for (Index e = 0; e < m.rows() * m.cols(); ++e) m.data()[e] *= 1 + (size * noise.data()[e]);
    return m;
}

PlaceOptions without_vectors(Precision precision) {
    PlaceOptions options;
    options.eigenvector_condition = false;
    options.precision = precision;
    options.discrete = false;
    return options;
}

TEST_CASE("a sound hint settles the check without an eigenvalue solve") {
    for (const Index n : {2, 13, 17, 33, 65, 129, 200}) {
        CAPTURE(n);
        std::mt19937 random = support::seeded(n);
        for (const Index m : {1, 5}) {
            if (m > 1 && (n < m || n > 40)) continue;
            const Planted problem(random, n, m);
            const detail::Proposal found = problem.proposal(
                problem.a, m == 1 ? without_vectors(Precision::double_precision) : PlaceOptions());
            REQUIRE(
                poles_by_residual(problem.a, problem.b, found.placement.gain, found.intended, {})
                    .has_value());
        }
    }
}

TEST_CASE("the loop's polynomial gives its poles, and does not settle for a wrong gain") {
    for (const Index n : {2, 7, 13, 33, 64}) {
        CAPTURE(n);
        std::mt19937 random = support::seeded(n);
        const Planted problem(random, n, 1);
        const detail::Proposal found = problem.proposal(problem.a, {});
        std::vector<detail::ExpectedPole> expected;
        for (const Complex pole : problem.poles) {
            if (pole.imag() >= 0) expected.push_back({pole, 1, 1e-3 * std::abs(pole)});
        }
        const detail::Target target(problem.a, problem.poles, {false, problem.poles}, {});
        REQUIRE(found.reduced != nullptr);
        const Matrix near = corrupted(found.placement.gain, 1e-10, random);
        const auto poles = poles_by_polynomial(*found.reduced, near, expected);
        REQUIRE(poles.has_value());
        REQUIRE(detail::Score(*poles, target, {}).pole_error ==
                Approx(problem.true_error(near)).epsilon(0.01));
        REQUIRE_FALSE(poles_by_polynomial(*found.reduced, corrupted(near, 3, random), expected));
    }
}

TEST_CASE("small eigenvalues are LAPACK's, also where the iteration stalls") {
    for (Index n = 0; n < 30; ++n) {
        std::mt19937 random = support::seeded(n);
        Matrix cycle(n, n);
        for (Index i = 0; i < n; ++i) cycle(i, (i + 1) % n) = 1;
        for (Matrix a : {support::random_matrix(random, n, n, 1e-80), cycle, detail::identity(n)}) {
            const double size = detail::size_of(a);
            const std::vector<Complex> found = detail::small_eigenvalues(a);
            const std::vector<Complex> expected = lapack::eigenvalues(a);
            const std::vector<Index> partner = detail::match_poles(expected, found);
            for (Index k = 0; k < n; ++k)
                REQUIRE(std::abs(found[partner[k]] - expected[k]) <= 1e-10 * size);
        }
    }
}

TEST_CASE("the error follows the truth whatever is corrupted") {
    const PlaceOptions options = without_vectors(Precision::double_precision);
    for (const auto& [n, m] : {std::pair<Index, Index>{6, 1}, {20, 1}, {70, 1}, {12, 3}}) {
        std::mt19937 random = support::seeded(n);
        const Planted problem(random, n, m);
        for (int digits = 10; digits >= 0; --digits) {
            for (const std::string what : {"gain", "reduction", "gain and hint"}) {
                CAPTURE(what, n, digits);
                const double size = std::pow(10.0, -digits);
                const bool is_late = what != "reduction";
                detail::Proposal found =
                    problem.proposal(corrupted(problem.a, is_late ? 0 : size, random), options);
                Matrix& gain = found.placement.gain;
                if (is_late) gain = corrupted(gain, size, random);
                if (what == "gain and hint")
                    found.intended.vectors =
                        corrupted(found.intended.vectors, std::sqrt(size), random);

                const detail::Problem asked(problem.a, problem.b, problem.poles, options);
                const detail::Evaluator evaluator(asked, problem.poles, {false, problem.poles});
                const double ratio =
                    evaluator.evaluate(found).score.pole_error / problem.true_error(gain);
                REQUIRE(ratio > 0.5);
                REQUIRE(ratio < 2);
            }
        }
    }
}

TEST_CASE("the lanes place and settle ordinary systems as they do one alone") {
    for (Index n = 2; n <= kernels::largest_lane_order; ++n) {
        for (const Precision precision : {Precision::double_precision, Precision::extended}) {
            CAPTURE(n);
            std::mt19937 random = support::seeded(n);
            std::vector<Planted> problems;
            while (problems.size() < 37) problems.emplace_back(random, n, 1);
            const PlaceOptions options = without_vectors(precision);
            // Its matrices are overwritten from one member to the next.
            const auto member = [&, a = Matrix(), b = Matrix()](Index k, Problem& problem) mutable {
                problem = {a = problems[k].a, b = problems[k].b, problems[k].poles};
            };
            PlaceOptions serial = options;
            serial.workers = 1;
            const BatchPlacement batch = place_batch({37, n, 1}, member, serial);
            Index settled = 0;
            for (Index k = 0; k < 37; ++k) {
                const auto& [a, b, gain, poles] = problems[k];
                REQUIRE(support::relative_error(batch.gain(k), gain) < 1e-9);
                const auto alone = detail::place_small({a, b, poles, options});
                if (!alone || !alone->placement.diagnostics) continue;
                ++settled;
                REQUIRE(support::relative_error(batch.gain(k), alone->placement.gain) == 0);
                REQUIRE(batch.pole_errors[k] == alone->placement.diagnostics->pole_error);
                const double truth = problems[k].true_error(alone->placement.gain);
                REQUIRE(std::abs(batch.pole_errors[k] - truth) <= 3e-16 + (1e-3 * truth));
            }
            REQUIRE(settled >= (precision == Precision::extended ? 36 : 25));
        }
    }
}

}  // namespace
