// The minimal realization, and its check on the frequency response.
#include "controllability/minimal_part.hpp"
#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/close_calls.hpp"
#include "reduction/rates.hpp"

namespace polewright {
namespace {

using namespace detail;

/// (z - A)^-1 B, or nothing.
ComplexMatrix states_at(Complex z, MatrixView a, MatrixView b) {
    ComplexMatrix shifted = as_complex(a);
    multiply_entries(ComplexBlock(shifted), -1.0);
    add_to_diagonal(shifted, z);
    ComplexMatrix states = as_complex(b);
    return lapack::solve(shifted, states) && largest_entry(as_doubles(states)) < 0x1p500
               ? states
               : ComplexMatrix();
}

/// Just off the imaginary axis, at frequencies from that of the slowest pole to that of the
/// fastest.
std::vector<Complex> test_points(const MinimalPart& minimal, double center, double norm) {
    Matrix scratch = minimal.a;
    std::vector<Complex> poles = lapack::eigenvalues(scratch);
    for (const Complex pole : minimal.hidden_poles()) poles.push_back(pole);
    std::vector<double> rates{norm};
    for (const Complex pole : poles) rates.push_back(rough_size(pole - center));
    std::sort(rates.rbegin(), rates.rend());
    while (rates.size() > 1 && rates.back() <= 1e-12 * rates.front()) rates.pop_back();
    std::vector<Complex> points;
    for (Index k = 0; k <= 4; ++k) {
        const double rate = rates[k * (length(rates) - 1) / 4];
        points.push_back(center + (Complex(0.21, 1.13) * (rate > 0 ? rate : 1)));
    }
    return points;
}

double response_error(MatrixView a, MatrixView b, MatrixView c, const MinimalPart& minimal,
                      const Interrupt& interrupt) {
    const std::vector<int>& units = minimal.spaces.units;
    const Matrix whole_a = in_units(a, units, units);
    // One more input, at random, shows how much the resolvent magnifies the rounding of A.
    const Matrix whole_b = side_by_side(in_units(b, units, {}), uniform_matrix(a.rows(), 1, 0));
    const double center = dominant_diagonal(whole_a);
    Matrix rest = whole_a;
    add_to_diagonal(rest, -center);
    ComplexMatrix whole_c = as_complex(in_units(c, {}, units));
    double worst = 0;
    for (const Complex z : test_points(minimal, center, largest_entry(rest))) {
        if (interrupt) interrupt();
        ComplexMatrix whole = states_at(z, whole_a, whole_b);
        const ComplexMatrix least = states_at(z, minimal.a, minimal.b);
        if (whole.cols() <= b.cols() || least.cols() < b.cols()) continue;
        const ComplexMatrix expected = lapack::product(whole_c, whole);
        const ComplexMatrix found = lapack::product(as_complex(minimal.c), least);
        const double growth = largest_entry(whole_a) *
                              frobenius_norm(ComplexBlock(whole).part(0, b.cols(), a.rows(), 1));
        for (Index j = 0; j < b.cols(); ++j) {
            for (Index i = 0; i < c.rows(); ++i) {
                // An entry that is nearly zero is judged by the terms that cancel in it.
                const double terms = frobenius_norm(ComplexBlock(whole_c).part(i, 0, 1, a.rows())) *
                                     frobenius_norm(ComplexBlock(whole).part(0, j, a.rows(), 1));
                const double error =
                    std::abs(found(i, j) - expected(i, j)) /
                    (std::abs(expected(i, j)) + ((1e-4 + (1e-7 * growth)) * terms));
                if (error > worst && error < infinity) worst = error;
            }
        }
    }
    return worst;
}

}  // namespace

MinimalRealization minimal_realization(MatrixView a, MatrixView b, MatrixView c,
                                       const ControllabilityOptions& options) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    require_tolerance(options.tol, "tol");
    MinimalPart minimal = minimal_part(a, b, c, options.tol, options.interrupt);
    std::string warning = warn_of_margin(minimal.margin, minimal.tol, "the order");
    warn_of_dust(a, b, c, warning);
    // Leaving out states that zeros cut off changes nothing.
    const double error =
        minimal.is_projected ? response_error(a, b, c, minimal, options.interrupt) : 0;
    if (error > std::max(1e-6, 1e4 * minimal.tol)) {
        add_reason(warning, "removing modes changed the frequency response by " + percent(error) +
                                "; try a smaller tol");
    }
    std::vector<Complex> unstable;
    for (const Complex pole : minimal.hidden_poles()) {
        if (stability_depth(pole, options.discrete) <= minimal.tol * std::abs(pole))
            unstable.push_back(pole);
    }
    if (!unstable.empty()) {
        add_reason(warning, "the modes removed include " +
                                to_text(unstable, options.discrete ? 9 : 6) + ", not stable in " +
                                (options.discrete ? "discrete" : "continuous") +
                                " time; the real system still has them, whatever controls it");
    }
    return {std::move(minimal.a),
            std::move(minimal.b),
            std::move(minimal.c),
            std::move(minimal.uncontrollable),
            std::move(minimal.unobservable),
            error,
            minimal.margin,
            std::move(warning)};
}

}  // namespace polewright
