#include "location/zones.hpp"

#include "reduction/rates.hpp"

namespace polewright::detail {

double Zone::depth(Complex z) const {
    double least = infinity;
    for (const Fence& fence : fences) least = std::min(least, fence.depth(z));
    return least;
}

Zones::Zones(const Region& region, int exponent, const std::vector<Complex>& points) {
    if (region.shape_ == Region::Shape::sampled) {
        cover(region, exponent, points);
        return;
    }
    if (region.shape_ != Region::Shape::sector) {
        const bool is_disk = region.shape_ == Region::Shape::disk;
        // A radius that underflows must still mean a circle.
        const double radius = std::max(scale_binary(region.size_, -exponent), 0x1p-1000);
        const Fence fence{scale_binary(region.origin_, -exponent), region.axis_,
                          is_disk ? radius : 0};
        zones_ = {{{fence}, true}, {{fence.opposite()}, false}};
        are_real_ = fence.axis.imag() == 0 && fence.origin.imag() == 0;
        return;
    }
    // The convex side is the meet of two half-planes, and the other the union of their opposites.
    const Complex turn(std::sin(region.size_), -std::cos(region.size_));
    const bool is_convex = turn.imag() <= 0;
    const Complex axis = is_convex ? region.axis_ : -region.axis_;
    const Fence first{0, axis * turn};
    const Fence second{0, axis * std::conj(turn)};
    zones_ = {{{first, second}, is_convex},
              {{first.opposite()}, !is_convex},
              {{second.opposite()}, !is_convex}};
    slack_ += edge_tolerance;
}

std::vector<Region> Zones::parts_of(const Region& region) {
    return region.parts_ ? *region.parts_ : std::vector<Region>();
}

/// The radius of a disk about z that the edge does not enter: the image of one about log(z) holds
/// it.
double Zones::clearance(const Region& region, Complex z) {
    if (z == 0.0) return 0;
    const Complex w = std::log(z);
    double depth = std::abs(region.depth(z));
    for (const Region& part : *region.parts_) {
        const double size = part.shape_ == Region::Shape::disk ? part.size_ : 0;
        depth -=
            2 * edge_tolerance * (std::abs(w) + ((std::abs(part.origin_) + size) * region.size_));
        // The two sides of the negative axis match only in a symmetric region.
        if (part.origin_.imag() != 0 || part.axis_.imag() != 0)
            depth = std::min(depth, std::acos(-1.0) - std::abs(w.imag()));
    }
    return std::abs(z) * std::max(-std::expm1(-depth) - (8 * epsilon), 0.0);
}

/// The same about z = 0, where the logarithms fill a strip of half-width pi that runs to the left.
double Zones::clearance_of_origin(const Region& region) {
    const auto stays_clear = [&](const Region& part, double x) {
        const auto at = [&](double y) { return part.depth(-y / region.size_) * region.size_; };
        const double sign = at(1e100) > 0 ? 1 : -1;
        return sign * at(x) > 3.2 && sign * at(x) >= sign * at(x - 0.25);
    };
    const bool is_inside = region.depth(0) > 0;
    for (int k = 1; k < 1300; ++k) {
        const auto is_clear = [&](const Region& part) {
            return (part.depth(-1e100 / region.size_) > 0) == is_inside &&
                   stays_clear(part, 0.5 * k);
        };
        const std::vector<Region>& parts = *region.parts_;
        if (is_inside ? std::all_of(parts.begin(), parts.end(), is_clear)
                      : std::any_of(parts.begin(), parts.end(), is_clear))
            return std::exp(-0.5 * k);
    }
    return 0;
}

/// Each disk grows away from the nearest edge, so that it also holds its point's neighbours.
void Zones::cover(const Region& region, int exponent, const std::vector<Complex>& points) {
    is_cover_ = true;
    const auto add = [&](Complex center, double radius) {
        const Fence fence{scale_binary(center, -exponent), 1,
                          std::max(scale_binary(radius, -exponent), 0x1p-1000)};
        zones_.push_back({{fence}, region.depth(center) > 0});
    };
    add(0, clearance_of_origin(region));
    for (const Complex point : points) {
        const Complex z = scale_binary(point, exponent);
        const double own = clearance(region, z);
        if (own <= 2 * scale_binary(zones_[label(point)].depth(point), exponent)) continue;
        const auto rise = [&](Complex side) {
            return clearance(region, z + side) - clearance(region, z - side);
        };
        const Complex away = std::polar(own, std::arg(Complex(rise(own / 8), rise({0, own / 8}))));
        Complex offset = 0;
        for (Complex next = away;
             clearance(region, z + next) - std::abs(next) > own / 2 && std::abs(next) < 1;
             next *= 2)
            offset = next;
        add(z + offset, clearance(region, z + offset));
    }
}

int Zones::exponent_of_size(const Region& region) {
    if (region.shape_ == Region::Shape::sampled) return 0;
    if (region.shape_ == Region::Shape::sector) return absent;
    return exponent_or_absent(std::max(rough_size(region.origin_), region.size_));
}

Inversion Zones::inversion(const Region& region) {
    if (region.shape_ == Region::Shape::disk)
        return {region.origin_, region.size_, region.size_, Region::half_plane(0.5, 1)};
    return {region.origin_, 0, 1, {region.shape_, 0, std::conj(region.axis_), region.size_}};
}

Index Zones::label(Complex z) const {
    if (is_cover_) {
        return std::max_element(
                   zones_.begin(), zones_.end(),
                   [=](const Zone& x, const Zone& y) { return x.depth(z) < y.depth(z); }) -
               zones_.begin();
    }
    if (zones_[0].depth(z) > 0) return 0;
    // Where two zones overlap they are divided off the axis, on which eigenvalues tend to cluster.
    return zones_.size() == 3 && 0.618 * zones_[2].depth(z) > std::max(zones_[1].depth(z), 0.0) ? 2
                                                                                                : 1;
}

}  // namespace polewright::detail
