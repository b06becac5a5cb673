// The intersection of some regions, and poles that lie well inside it.
#pragma once

#include "placement/problem/request.hpp"
#include "polewright/region.hpp"

namespace polewright::detail {

/// The least of their depths.
double depth_in(const std::vector<Region>& regions, Complex z);

/// Or on the edge, to rounding.
bool has_pole_outside(const std::vector<Complex>& poles, const std::vector<Region>& regions);

/// The gradient of the depth, as a complex number.
Complex inward_at(const Region& region, Complex z);

/// The open interval of the real axis that lies in them all.
struct Interval {
    double low = -infinity;
    double high = infinity;

    bool is_empty() const { return !(low < high); }
};
Interval real_interval(const std::vector<Region>& regions);

/// Whether each is convex, so that with a conjugate pair they hold its real part.
bool are_convex(const std::vector<Region>& regions);

/// Requests for regions with a real interval, in place of `poles`. `rate` is the least distance
/// that matters. Poles that are well inside stay, and the others come in about as far as they were
/// out.
std::vector<Complex> mirrored_into(const std::vector<Region>& regions,
                                   const std::vector<Complex>& poles, double rate);
/// All on one circle, which is better conditioned if many must move.
std::vector<Complex> spread_within(const std::vector<Region>& regions,
                                   const std::vector<Complex>& poles, double rate);

}  // namespace polewright::detail
