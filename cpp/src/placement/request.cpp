#include "placement/request.hpp"

#include <algorithm>
#include <tuple>

#include "core/block.hpp"
#include "core/text.hpp"

namespace polewright::detail {
namespace {

/// Poles this close, relative to their size, are the same: the last digits of a float32.
constexpr double same_pole = 5e-7;

/// Pairs come before real poles, so that every chain of sweeps but the last is full.
bool comes_first(Shift x, Shift y) {
    return std::make_tuple(x.imag == 0, rough_size({x.real, x.imag}), x.real, x.imag) <
           std::make_tuple(y.imag == 0, rough_size({y.real, y.imag}), y.real, y.imag);
}

/// Appends the real poles and the pairs to `shifts`, and returns the poles left without a partner.
std::vector<Complex> collect_shifts(const std::vector<Complex>& poles, double noise,
                                    std::vector<Shift>& shifts) {
    std::vector<Shift> upper;
    std::vector<Shift> lower;  // mirrored
    for (const Complex pole : poles) {
        auto& kind = pole.imag() == 0 ? shifts : (pole.imag() > 0 ? upper : lower);
        kind.push_back({pole.real(), std::abs(pole.imag())});
    }
    std::sort(upper.begin(), upper.end(), comes_first);
    std::sort(lower.begin(), lower.end(), comes_first);

    std::vector<Complex> alone;
    auto unused = lower.begin();
    for (const Shift x : upper) {
        const auto distance = [x](Shift y) {
            return rough_size({x.real - y.real, x.imag - y.imag});
        };
        auto nearest = unused;
        for (auto y = unused; y != lower.end() && distance(*nearest) > 0; ++y) {
            if (distance(*y) < distance(*nearest)) nearest = y;
        }
        if (nearest == lower.end() ||
            distance(*nearest) > (same_pole * rough_size({x.real, x.imag})) + noise) {
            alone.emplace_back(x.real, x.imag);
            continue;
        }
        shifts.push_back(
            {x.real + ((nearest->real - x.real) / 2),
             std::min(x.imag, nearest->imag) + (std::abs(nearest->imag - x.imag) / 2)});
        std::iter_swap(nearest, unused++);
    }
    for (; unused != lower.end(); ++unused) alone.emplace_back(unused->real, -unused->imag);
    return alone;
}

}  // namespace

std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles) {
    double noise = 0;
    for (const Complex pole : poles) noise = std::max(noise, 8 * epsilon * rough_size(pole));
    std::vector<Shift> shifts;
    shifts.reserve(poles.size());
    for (const Complex pole : collect_shifts(poles, noise, shifts)) {
        if (std::abs(pole.imag()) > (same_pole * std::abs(pole.real())) + noise) {
            throw InputError("poles holds " + to_text(pole, 9) + " without its conjugate " +
                             to_text(std::conj(pole), 9) + "; a real gain places them in pairs");
        }
        shifts.push_back({pole.real(), 0});
    }
    std::sort(shifts.begin(), shifts.end(), comes_first);
    return shifts;
}

std::vector<Shift> as_shifts(const std::vector<Complex>& poles) {
    std::vector<Shift> shifts;
    for (const Complex pole : collect_shifts(poles, 0, shifts)) shifts.push_back({pole.real(), 0});
    std::sort(shifts.begin(), shifts.end(), comes_first);
    return shifts;
}

std::vector<Complex> as_poles(const std::vector<Shift>& shifts) {
    std::vector<Complex> poles;
    poles.reserve(2 * shifts.size());
    for (const Shift shift : shifts) {
        poles.emplace_back(shift.real, shift.imag);
        if (shift.imag != 0) poles.emplace_back(shift.real, -shift.imag);
    }
    return poles;
}

void scale_shifts(std::vector<Shift>& shifts, int exponent) {
    for (Shift& shift : shifts) {
        // A pair stays a pair even if its imaginary part underflows.
        const double least = shift.imag == 0 ? 0 : std::numeric_limits<double>::min();
        shift = {std::ldexp(shift.real, exponent),
                 std::max(std::ldexp(shift.imag, exponent), least)};
    }
}

double make_room_for_poles(Block a, std::vector<Shift>& shifts, Scaling& scaling) {
    double largest = 0;
    for (const Shift shift : shifts)
        largest = std::max(largest, rough_size({shift.real, shift.imag}));
    const int excess = largest == 0 ? 0 : std::max(exponent_of(largest) - scaling.time - 200, 0);
    scale_binary(a, -excess);
    scaling.time += excess;
    scale_shifts(shifts, -scaling.time);
    return std::ldexp(1.0, -excess);
}

}  // namespace polewright::detail
