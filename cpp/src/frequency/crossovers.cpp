#include "frequency/crossovers.hpp"

#include "frequency/crossings.hpp"

namespace polewright::detail {
namespace {

constexpr double half_turn = 3.14159265358979323846;

struct Residual {
    double frequency;
    double value;
};

/// Regula falsi between ends of opposite signs, with a bisection at every third step.
template <class Function>
double zero_between(const Function& f, Residual low, Residual high) {
    constexpr int most_steps = 200;
    for (int step = 1; step <= most_steps; ++step) {
        const double width = high.frequency - low.frequency;
        if (std::min(std::abs(low.value), std::abs(high.value)) <= 64 * epsilon ||
            width <= 4 * epsilon * high.frequency)
            break;
        const double w = step % 3 == 0
                             ? frequency_between(low.frequency, high.frequency)
                             : low.frequency + (width * low.value / (low.value - high.value));
        const Residual next{w, f(w)};
        ((next.value < 0) == (low.value < 0) ? low : high) = next;
    }
    return std::abs(low.value) < std::abs(high.value) ? low.frequency : high.frequency;
}

/// Zero, infinity, and every frequency at which `f` changes sign. The `candidates` are near those,
/// so the points between them keep them apart.
template <class Function>
std::vector<double> ends_and_zeros(const Function& f, const Response& t,
                                   const std::vector<double>& candidates) {
    std::vector<double> points = candidates;
    for (Index k = 0; k <= length(candidates); ++k) {
        points.push_back(frequency_between(k == 0 ? 0 : candidates[k - 1],
                                           k == length(candidates) ? infinity : candidates[k]));
    }
    for (const GainEstimate& sample : t.samples) {
        if (sample.frequency > 0 && sample.frequency < infinity) points.push_back(sample.frequency);
    }
    std::sort(points.begin(), points.end());
    std::vector<double> zeros{0, infinity};
    Residual last{points[0], f(points[0])};
    for (Index k = 1; k < length(points); ++k) {
        const Residual next{points[k], f(points[k])};
        if ((next.value < 0) != (last.value < 0)) zeros.push_back(zero_between(f, last, next));
        last = next;
    }
    return zeros;
}

/// A factor k puts a pole where 1 + (k - 1) t = 0, and so where t is real.
void limit_gain(const Response& t, InputMargins& margins) {
    const auto sine = [&](double w) {
        const Complex value = t.at(w)(0, 0);
        return value == 0.0 ? 0 : value.imag() / rough_size(value);
    };
    for (const double w : ends_and_zeros(sine, t, real_axis_crossings(t))) {
        const double value = t.at(w)(0, 0).real();
        // At an open-loop pole t is 1, and at a zero it is 0. Neither sets a limit.
        const double rounding = t.estimate(w, 1).rounding;
        if (value < -rounding) margins.gain_upper = std::min(margins.gain_upper, 1 - (1 / value));
        if (value > 1 + rounding)
            margins.gain_lower = std::max(margins.gain_lower, 1 - (1 / value));
    }
}

/// |L| = 1 where t and 1 - t are equally long, which is where the real part of t is 1/2.
void limit_phase(const Response& t, InputMargins& margins) {
    const auto excess = [&](double w) { return t.at(w)(0, 0).real() - 0.5; };
    for (const double w : ends_and_zeros(excess, t, real_part_crossings(t, 0.5))) {
        const bool is_end = w == 0 || w == infinity;
        if (is_end && std::abs(excess(w)) > t.estimate(w, 1).rounding) continue;
        // The lag that turns L = t / (1 - t) to -1, between 0 and a whole turn.
        const double imaginary = t.at(w)(0, 0).imag();
        const double lag = 2 * std::atan2(0.5, -imaginary);
        const double phase = 2 * std::atan2(0.5, std::abs(imaginary)) * 180 / half_turn;
        if (phase < margins.phase) margins.crossover = t.frequency(w);
        margins.phase = std::min(margins.phase, phase);
        if (w > 0) margins.delay = std::min(margins.delay, lag / t.frequency(w));
    }
    // A gain above 1 at the highest frequency survives no delay, or not that of a whole sample.
    if (excess(infinity) > 0) margins.delay = std::min(margins.delay, t.period().value_or(0));
}

}  // namespace

InputMargins margins_of_input(const Response& t) {
    InputMargins margins{0, infinity, infinity, infinity, infinity};
    limit_gain(t, margins);
    limit_phase(t, margins);
    return margins;
}

}  // namespace polewright::detail
