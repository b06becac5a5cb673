// The poles of the standard low-pass filters, scaled to a bandwidth or a settling time.
#include "controller/algebra.hpp"
#include "controller/sampling.hpp"
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"

namespace polewright {
namespace {

using namespace detail;

constexpr Index largest_prototype = 100;
constexpr double settling_band = 0.02;

/// Conjugates are adjacent, and a real pole comes last.
std::vector<Complex> butterworth_poles(Index n) {
    std::vector<Complex> poles;
    for (Index k = 1; k < n; k += 2) {
        const double angle = std::acos(0.0) * static_cast<double>(k) / static_cast<double>(n);
        poles.emplace_back(-std::sin(angle), std::cos(angle));
        poles.push_back(std::conj(poles.back()));
    }
    if (n % 2 == 1) poles.emplace_back(-1);
    return poles;
}

/// The coefficients would lose them. The polynomial's differential equation says that at each zero
/// the sum of 1 / (s - other) is 1 + n / s, and Newton's method solves that to rounding (Pasquini,
/// "Accurate computation of the zeros of the generalized Bessel polynomials").
std::vector<Complex> bessel_poles(Index n) {
    const auto order = static_cast<double>(n);
    std::vector<Complex> s = butterworth_poles(n);
    for (Complex& pole : s) pole *= 0.7 * (order + 0.5);
    double size = infinity;
    for (int iteration = 0; iteration < 200 && size > 1e-14 * order; ++iteration) {
        ComplexMatrix jacobian(n, n);
        ComplexMatrix step(n, 1);
        for (Index k = 0; k < n; ++k) {
            step(k, 0) = 1.0 + (order / s[k]);
            jacobian(k, k) = order / (s[k] * s[k]);
            for (Index j = 0; j < n; ++j) {
                if (j == k) continue;
                const Complex term = 1.0 / (s[k] - s[j]);
                step(k, 0) -= term;
                jacobian(k, j) = term * term;
                jacobian(k, k) -= term * term;
            }
        }
        lapack::solve(jacobian, step);
        size = largest_entry(as_doubles(step));
        for (Index k = 0; k < n; ++k) s[k] += std::min(1.0, 0.1 * order / size) * step(k, 0);
        for (Index k = 1; k < n; k += 2) s[k] = std::conj(s[k - 1]);
        if (n % 2 == 1) s.back().imag(0);
    }
    return s;
}

/// Where `is_before` turns false between the two.
template <class Test>
double bisect(double low, double high, const Test& is_before) {
    for (int step = 0; step < 56; ++step)
        (is_before((low + high) / 2) ? low : high) = (low + high) / 2;
    return high;
}

double fastest_of(const std::vector<Complex>& poles) {
    double fastest = 0;
    for (const Complex pole : poles) fastest = std::max(fastest, std::abs(pole));
    return fastest;
}

double bandwidth_of(const std::vector<Complex>& poles) {
    return bisect(0, 2 * fastest_of(poles), [&](double frequency) {
        double power = 1;
        for (const Complex pole : poles)
            power *= std::norm(pole) / std::norm(Complex(0, frequency) - pole);
        return power > 0.5;
    });
}

/// By the step response of the sections in series, each of unit gain and the best damped first.
double settling_time_of(const std::vector<Complex>& poles) {
    const Index n = length(poles);
    Matrix a(n, n);
    Matrix error(n, 1);
    Index output = -1;
    for (Index k = 0; k < n;) {
        const Complex pole = poles[n - 1 - k];
        const Index last = pole.imag() == 0 ? k : k + 1;
        a(last, k) = -std::abs(pole);
        if (output >= 0) a(last, output) = std::abs(pole);
        if (last > k)
            std::tie(a(k, last), a(last, last)) = std::pair(std::abs(pole), 2 * pole.real());
        error(k, 0) = -1;
        output = std::exchange(k, last + 1);
    }
    const double step = 0.02 / fastest_of(poles);
    const Matrix change = hold_for(a, Matrix(n, 0), step).first;
    Matrix outside = error;
    double time = 0;
    for (Index k = 0; largest_entry(error) > 1e-6; ++k, error = error + (change * error)) {
        if (std::abs(error(output, 0)) > settling_band)
            std::tie(outside, time) = std::pair(error, step * static_cast<double>(k));
    }
    return time + bisect(0, step, [&](double t) {
               Matrix later = outside;
               for (int term = 12; term >= 1; --term) later = outside + ((t / term) * (a * later));
               return std::abs(later(output, 0)) > settling_band;
           });
}

std::vector<Complex> prototype_poles(Index order, double scale, const char* name,
                                     Prototype prototype) {
    if (order < 1 || order > largest_prototype) {
        throw InputError("n must be from 1 to " + std::to_string(largest_prototype) + ", but is " +
                         std::to_string(order));
    }
    if (!(scale > 0 && scale < infinity))
        throw InputError(name + (" must be positive and finite, but is " + to_text(scale)));
    if (prototype == Prototype::bessel) return bessel_poles(order);
    return prototype == Prototype::butterworth ? butterworth_poles(order)
                                               : std::vector<Complex>(order, -1);
}

std::vector<Complex> scaled_poles(std::vector<Complex> poles, double factor) {
    for (Complex& pole : poles) pole *= factor;
    require_in_range(poles, "a pole");
    return poles;
}

}  // namespace

std::vector<Complex> poles_for_settling_time(Index order, double settling_time,
                                             Prototype prototype) {
    const DefaultArithmetic arithmetic;
    const std::vector<Complex> poles =
        prototype_poles(order, settling_time, "settling_time", prototype);
    return scaled_poles(poles, settling_time_of(poles) / settling_time);
}

std::vector<Complex> poles_for_bandwidth(Index order, double bandwidth, Prototype prototype) {
    const DefaultArithmetic arithmetic;
    const std::vector<Complex> poles = prototype_poles(order, bandwidth, "bandwidth", prototype);
    return scaled_poles(poles, bandwidth / bandwidth_of(poles));
}

}  // namespace polewright
