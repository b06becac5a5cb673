#include "placement/problem/regions.hpp"

#include "location/zones.hpp"

namespace polewright::detail {
namespace {

void narrow(Interval& interval, const Fence& fence) {
    double low = -infinity;
    double high = infinity;
    if (fence.radius > 0) {
        const double height = std::min(std::abs(fence.origin.imag()) / fence.radius, 1.0);
        const double half = fence.radius * std::sqrt(1 - (height * height));
        low = fence.origin.real() - half;
        high = fence.origin.real() + half;
    } else if (fence.axis.real() != 0) {
        (fence.axis.real() > 0 ? low : high) = -fence.depth(0) / fence.axis.real();
    } else if (fence.depth(0) <= 0) {
        high = low;
    }
    interval = {std::max(interval.low, low), std::min(interval.high, high)};
}

double depth_of_pair(const std::vector<Region>& regions, Complex z) {
    return std::min(depth_in(regions, z), depth_in(regions, std::conj(z)));
}

/// The point of the interval nearest to x that is `inset` from its ends, or else its middle.
double anchor_in(Interval interval, double x, double inset) {
    inset = std::min(inset, (interval.high / 2) - (interval.low / 2));
    return std::min(std::max(x, interval.low + inset), interval.high - inset);
}

}  // namespace

double depth_in(const std::vector<Region>& regions, Complex z) {
    double least = infinity;
    for (const Region& region : regions) least = std::min(least, region.depth(z));
    return least;
}

bool has_pole_outside(const std::vector<Complex>& poles, const std::vector<Region>& regions) {
    return std::any_of(poles.begin(), poles.end(), [&](Complex pole) {
        return depth_in(regions, pole) <= 16 * epsilon * std::abs(pole);
    });
}

Complex inward_at(const Region& region, Complex z) {
    // At fast sampling a whole region lies close to z = 1.
    const double size = std::min(std::abs(z), (1e3 * std::abs(z - 1.0)) + 1e-5);
    const double step = (1e-7 * (size + std::abs(region.depth(z)))) + 0x1p-1000;
    const auto derivative = [&](Complex side) {
        return (region.depth(z + side) - region.depth(z - side)) / (2 * step);
    };
    return {derivative({step, 0}), derivative({0, step})};
}

Interval real_interval(const std::vector<Region>& regions) {
    Interval interval;
    for (const Region& region : regions) {
        if (const std::vector<Region> parts = Zones::parts_of(region); !parts.empty()) {
            const Interval own = real_interval(parts);
            const double dt = Zones::period_of(region);
            interval = {std::max(interval.low, std::exp(own.low * dt)),
                        std::min(interval.high, std::exp(own.high * dt))};
            continue;
        }
        const Zones zones(region, 0);
        if (zones[0].is_inside) {
            for (const Fence& fence : zones[0].fences) narrow(interval, fence);
            continue;
        }
        // A wide sector holds one half of the axis at least, and never its tip.
        const bool is_left = region.depth(-1) > 0 && (interval.low < 0 || region.depth(1) <= 0);
        narrow(interval, {0, is_left ? -1 : 1});
    }
    return interval;
}

bool are_convex(const std::vector<Region>& regions) {
    // A sampled one is convex in log(z), which will do beside regions that only bound |z|.
    const bool reach_zero = std::all_of(regions.begin(), regions.end(), [](const Region& region) {
        return region.depth(-0x1p-1000) > 0 || !Zones::parts_of(region).empty();
    });
    return std::all_of(regions.begin(), regions.end(), [&](const Region& region) {
        const std::vector<Region> parts = Zones::parts_of(region);
        return parts.empty() ? Zones(region, 0)[0].is_inside : reach_zero && are_convex(parts);
    });
}

std::vector<Complex> mirrored_into(const std::vector<Region>& regions,
                                   const std::vector<Complex>& poles, double rate) {
    const Interval interval = real_interval(regions);
    std::vector<Shift> shifts = as_shifts(poles);
    double count = 0;
    for (Shift& shift : shifts) {
        const Complex pole(shift.real, shift.imag);
        const double depth = depth_of_pair(regions, pole);
        if (depth > rate / 2) continue;
        // Equal poles are parted, since a Jordan chain would scatter.
        const double share = 0.5 + (0.5 * std::fmod(0.618 * count++, 1.0));
        const double out = std::max(-depth, rate);
        const double anchor = anchor_in(interval, pole.real(), 2 * std::max(out, pole.imag()));
        const double wanted = share * std::min(out, 0.8 * depth_in(regions, anchor));
        Complex outer = pole;
        Complex inner = anchor;
        for (int step = 0; step < 60; ++step) {
            const Complex middle = (outer / 2.0) + (inner / 2.0);
            (depth_of_pair(regions, middle) < wanted ? outer : inner) = middle;
        }
        shift = {inner.real(), pole.imag() == 0 ? 0 : std::max(inner.imag(), 1e-9 * wanted)};
    }
    return as_poles(shifts);
}

std::vector<Complex> spread_within(const std::vector<Region>& regions,
                                   const std::vector<Complex>& poles, double rate) {
    const auto n = static_cast<double>(poles.size());
    double mean = 0;
    for (const Complex pole : poles) mean += pole.real() / n;
    for (const Complex pole : poles) rate = std::max(rate, std::abs(pole - mean));
    // The further the poles travel, the more sensitive a small circle makes them.
    rate = std::max(rate, std::abs(anchor_in(real_interval(regions), mean, 0) - mean));
    const double anchor = anchor_in(real_interval(regions), mean, rate);
    const double radius = 0.8 * std::min(depth_in(regions, anchor), rate);
    std::vector<Shift> shifts;
    if (poles.size() % 2 == 1) shifts.push_back({anchor - radius, 0});
    for (Index k = 1; k < length(poles); k += 2) {
        const Complex z = std::polar(radius, std::acos(-1.0) * static_cast<double>(k) / n);
        shifts.push_back({anchor + z.real(), z.imag()});
    }
    return as_poles(shifts);
}

}  // namespace polewright::detail
