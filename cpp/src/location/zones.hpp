// A region and its outside, covered by pieces for which an inertia theorem holds.
#pragma once

#include "core/block.hpp"
#include "polewright/region.hpp"

namespace polewright::detail {

/// One side of a line, or of a circle if `radius` is positive.
struct Fence {
    Complex origin;
    /// The inward normal of a line. For a circle, 1 means its inside and -1 its outside.
    Complex axis;
    double radius = 0;

    double depth(Complex z) const {
        if (radius > 0) return axis.real() * (radius - std::abs(z - origin));
        return ((z - origin) * std::conj(axis)).real();
    }
    Fence opposite() const { return {origin, -axis, radius}; }
};

/// What lies within all its fences. The region's boundary does not enter it.
struct Zone {
    std::vector<Fence> fences;
    bool is_inside = false;

    double depth(Complex z) const;
};

/// A region as seen by w = scale / (z - center + offset).
struct Inversion {
    Complex center;
    double offset;
    double scale;
    Region region;
};

class Zones {
public:
    /// A zero within this many radians of a sector's edge is on it.
    static constexpr double edge_tolerance = 0x1p-46;

    /// For the region divided by 2^exponent. A sampled region has curved edges, so its zones are
    /// disks, which cover only the `points`.
    Zones(const Region& region, int exponent, const std::vector<Complex>& points = {});

    /// The regions of the s-plane that a sampled one stands for; otherwise none.
    static std::vector<Region> parts_of(const Region& region);
    static double period_of(const Region& region) { return region.size_; }

    /// The exponent of the largest length that defines the region, or `absent`.
    static int exponent_of_size(const Region& region);

    /// About a point of its boundary, where a count that can be proved has no eigenvalue.
    static Inversion inversion(const Region& region);

    Index size() const { return length(zones_); }
    const Zone& operator[](Index label) const { return zones_[label]; }
    /// The zone that suits z best.
    Index label(Complex z) const;
    /// Whether there are two, each symmetric about the real axis.
    bool are_real() const { return are_real_; }
    /// How far a fence may be from where it was meant, relative to the lengths around it.
    double slack() const { return slack_; }

private:
    void cover(const Region& region, int exponent, const std::vector<Complex>& points);
    static double clearance(const Region& region, Complex z);
    static double clearance_of_origin(const Region& region);

    std::vector<Zone> zones_;
    bool is_cover_ = false;
    bool are_real_ = false;
    double slack_ = 8 * epsilon;
};

}  // namespace polewright::detail
