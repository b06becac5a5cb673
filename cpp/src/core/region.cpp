#include "polewright/region.hpp"

#include "core/block.hpp"
#include "core/text.hpp"

namespace polewright {
namespace {

constexpr double pi = 3.141592653589793;

void require(bool holds, const char* name, Complex value, const char* demand) {
    if (holds && std::isfinite(value.real()) && std::isfinite(value.imag())) return;
    throw InputError(name + std::string(" must be ") + demand + ", but is " +
                     detail::to_text(value));
}

}  // namespace

Region Region::half_plane(Complex point, Complex normal) {
    require(true, "point", point, "finite");
    require(normal != 0.0, "normal", normal, "finite and not zero");
    normal /= detail::rough_size(normal);
    return {Shape::half_plane, point, normal / std::abs(normal), 0};
}

Region Region::disk(Complex center, double radius) {
    require(true, "center", center, "finite");
    require(radius > 0, "radius", radius, "finite and positive");
    return {Shape::disk, center, 1, radius};
}

Region Region::sector(double half_angle, double direction) {
    require(half_angle > 0 && half_angle < pi, "half_angle", half_angle,
            "between 0 and pi radians");
    require(true, "direction", direction, "finite");
    // The double nearest pi stands for pi, which keeps the usual sector symmetric.
    return {Shape::sector, 0, std::abs(direction) == pi ? -1 : std::polar(1.0, direction),
            half_angle};
}

Region Region::sampled(const std::vector<Region>& regions, double dt) {
    require(dt > 0, "dt", dt, "finite and positive");
    if (regions.empty()) throw InputError("region must hold at least one region, but is empty");
    for (const Region& region : regions) {
        if (region.shape_ == Shape::sampled)
            throw InputError("region must be in the s-plane, but is sampled already");
    }
    // A least decay rate is a disk, on which the proofs have an easier time.
    if (const Region& first = regions[0];
        regions.size() == 1 && first.shape_ == Shape::half_plane && first.axis_ == -1.0) {
        const double exponent = first.origin_.real() * dt;
        if (std::abs(exponent) < 4) return disk(0, std::exp(exponent));
    }
    Region result(Shape::sampled, 0, 1, dt);
    result.parts_ = std::make_shared<const std::vector<Region>>(regions);
    return result;
}

double Region::depth(Complex z) const {
    if (shape_ == Shape::sampled) {
        const Complex s = std::log(z == 0.0 ? 0x1p-1000 : z) / size_;
        double least = detail::infinity;
        for (const Region& part : *parts_) least = std::min(least, part.depth(s));
        return least * size_;
    }
    if (shape_ == Shape::disk) return size_ - std::abs(z - origin_);
    // Halving keeps the difference finite.
    const Complex along = ((z / 2.0) - (origin_ / 2.0)) * std::conj(axis_);
    if (shape_ == Shape::half_plane) return 2 * along.real();
    const double angle = std::clamp(size_ - std::abs(std::arg(along)), -pi / 2, pi / 2);
    return 2 * (std::abs(along) * std::sin(angle));
}

}  // namespace polewright
