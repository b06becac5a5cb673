#include "location/zones.hpp"

#include "reduction/rates.hpp"

namespace polewright::detail {

double Zone::depth(Complex z) const {
    double least = infinity;
    for (const Fence& fence : fences) least = std::min(least, fence.depth(z));
    return least;
}

Zones::Zones(const Region& region, int exponent) {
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

int Zones::exponent_of_size(const Region& region) {
    if (region.shape_ == Region::Shape::sector) return absent;
    return exponent_or_absent(std::max(rough_size(region.origin_), region.size_));
}

Inversion Zones::inversion(const Region& region) {
    if (region.shape_ == Region::Shape::disk)
        return {region.origin_, region.size_, region.size_, Region::half_plane(0.5, 1)};
    return {region.origin_, 0, 1, {region.shape_, 0, std::conj(region.axis_), region.size_}};
}

Index Zones::label(Complex z) const {
    if (zones_[0].depth(z) > 0) return 0;
    // Where two zones overlap they are divided off the axis, on which eigenvalues tend to cluster.
    return zones_.size() == 3 && 0.618 * zones_[2].depth(z) > std::max(zones_[1].depth(z), 0.0) ? 2
                                                                                                : 1;
}

}  // namespace polewright::detail
