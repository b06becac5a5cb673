#include "placement/problem/target.hpp"

#include "core/entries.hpp"
#include "reduction/balance.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

double size_without(double center, MatrixView a, const Interrupt& interrupt) {
    Matrix rest(a);
    add_to_diagonal(rest, -center);
    return balanced_norm(rest, interrupt) / std::sqrt(static_cast<double>(a.rows()));
}

}  // namespace

std::vector<double> distances_from(double origin, MatrixView a, const std::vector<Complex>& poles,
                                   const Interrupt& interrupt) {
    std::vector<double> scales;
    scales.reserve(poles.size());
    for (const Complex pole : poles) scales.push_back(std::min(std::abs(pole - origin), 0x1p1023));
    const auto [smallest, largest] = std::minmax_element(scales.begin(), scales.end());
    // How far rounding scatters a double pole at the origin, among dynamics of this rate.
    const auto rounding_level = [origin](double rate) {
        return origin == 0 ? nearly_zero * rate
                           : std::max(nearly_zero * std::sqrt(rate), 64 * epsilon);
    };
    const double first_rate = std::abs(a(0, 0) - origin);
    if (first_rate > 0 && *smallest > rounding_level(std::max(*largest, first_rate))) return scales;

    // In a stiff system a slow pole is no zero, so the slowest rate says what is.
    const double size = size_without(origin, a, interrupt);
    double slowest = size;
    for (Index j = 0; j < a.rows(); ++j) {
        if (const int rate = rate_of_state(a, j, origin); rate != absent)
            slowest = std::min(slowest, std::ldexp(1.0, rate));
    }
    double floor = size > rounding_level(0) ? size : 1;
    if (*largest > rounding_level(slowest)) {
        floor = *largest;
        for (const double scale : scales) {
            if (scale > rounding_level(std::min(*largest, slowest))) floor = std::min(floor, scale);
        }
    }
    for (double& scale : scales) scale = std::max(scale, floor);
    return scales;
}

bool in_closed_unit_disk(const std::vector<Complex>& poles) {
    return std::all_of(poles.begin(), poles.end(),
                       [](Complex z) { return std::norm(z) <= 1 + nearly_zero; });
}

TimeBase::TimeBase(std::optional<bool> said, const std::vector<Complex>& poles)
    : discrete(said ? *said
                    : in_closed_unit_disk(poles) &&
                          std::any_of(poles.begin(), poles.end(),
                                      [](Complex z) { return z.real() > 0; })),
      declared(said.has_value()) {}

Target::Target(MatrixView a, std::vector<Complex> requested, TimeBase base,
               const Interrupt& interrupt)
    : poles(std::move(requested)), time(base) {
    if (poles.empty()) return;
    scales = distances_from(0, a, poles, interrupt);
    if (!time.discrete) return;
    const std::vector<double> from_one = distances_from(1, a, poles, interrupt);
    for (Index i = 0; i < length(poles); ++i) scales[i] = std::min(scales[i], from_one[i]);
}

/// Nobody chose the size of a kept pole near z = 0, such as a delay's. What counts is that it stays
/// deep inside the unit circle.
void Target::keep(std::vector<double> known_uncertainties) {
    uncertainties = std::move(known_uncertainties);
    for (Index i = length(poles) - length(uncertainties); time.discrete && i < length(poles); ++i)
        scales[i] = std::max(scales[i], 1 - std::abs(poles[i]));
}

PoleTolerance::PoleTolerance(MatrixView a, TimeBase time, const Interrupt& interrupt)
    : discrete_(time.discrete), center_(dominant_diagonal(a)) {
    if (center_ != 0) spread_ = size_without(center_, a, interrupt);
}

double PoleTolerance::size(Complex pole) const {
    const double size = std::min(std::abs(pole), std::max(std::abs(pole - center_), spread_));
    return discrete_ ? std::min(size, std::abs(pole - 1.0)) : size;
}

bool PoleTolerance::agree(Complex own, Complex requested) const {
    const double rounding = 4 * epsilon * std::abs(own);
    return std::abs(requested - own) <=
           std::min(5e-6 * std::abs(own), std::max(allowed_miss / 10 * size(own), rounding));
}

int PoleTolerance::digits(const std::vector<Complex>& poles) const {
    double ratio = 1;
    for (const Complex pole : poles) {
        if (size(pole) > 64 * epsilon * std::abs(pole))
            ratio = std::max(ratio, std::abs(pole) / size(pole));
    }
    return std::min(6 + static_cast<int>(std::log10(ratio)), 16);
}

}  // namespace polewright::detail
