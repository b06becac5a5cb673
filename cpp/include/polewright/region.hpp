/// \file
/// Open regions of the complex plane.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "polewright/matrix.hpp"

namespace polewright {

namespace detail {
class Zones;
}

/// Each way to make one throws an InputError if it would be empty or not finite.
class Region {
public:
    /// `point` is on the edge, and `normal` points inward.
    POLEWRIGHT_API static Region half_plane(Complex point, Complex normal);
    POLEWRIGHT_API static Region disk(Complex center, double radius);
    /// The points within `half_angle` of `direction`, in radians, as seen from the origin.
    POLEWRIGHT_API static Region sector(double half_angle, double direction = 3.141592653589793);

    /// The points z for which log(z) / dt lies in all of `regions`, which are in the s-plane.
    POLEWRIGHT_API static Region sampled(const std::vector<Region>& regions, double dt);

    static Region left_half_plane() { return half_plane(0, -1); }
    static Region unit_disk() { return disk(0, 1); }

    /// The distance from the edge: positive inside, negative outside. For a sampled region it may
    /// be that of log(z), which near z = 1 is the same.
    POLEWRIGHT_API double depth(Complex z) const;

private:
    friend class detail::Zones;
    enum class Shape : std::uint8_t { half_plane, disk, sector, sampled };

    Region(Shape shape, Complex origin, Complex axis, double size)
        : shape_(shape), origin_(origin), axis_(axis), size_(size) {}

    Shape shape_;
    Complex origin_;
    Complex axis_;
    /// The radius, the half angle or the period.
    double size_;
    /// Of a sampled region.
    std::shared_ptr<const std::vector<Region>> parts_;
};

}  // namespace polewright
