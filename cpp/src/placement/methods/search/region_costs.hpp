// How well a gain keeps poles inside some regions. Gains and distances are those of the plant.
#pragma once

#include "placement/problem/output_plant.hpp"
#include "placement/problem/regions.hpp"

namespace polewright::detail {

class RegionCosts {
public:
    /// It ignores the poles nearest to `taken`.
    RegionCosts(const OutputPlant& plant, const std::vector<Region>& regions,
                std::vector<Complex> taken);

    /// The least distance that matters: that from the edge of the nearest pole of A not on it.
    double rate() const { return rate_; }

    /// How far the worst pole is outside; negative if all are inside. Each of these writes its
    /// gradient in the gain to `gradient`.
    double violation(MatrixView gain, Matrix& gradient) const;

    /// Grows without bound towards the edge. Beside the logarithm of the gain's size, it is least
    /// where poles are inside by about a tenth of what they were outside.
    double barrier(MatrixView gain, Matrix& gradient) const;

private:
    class Spectrum;

    double depth(const Region& region, Complex pole) const;
    Complex inward(const Region& region, Complex pole) const;

    const OutputPlant& plant_;
    const std::vector<Region>& regions_;
    std::vector<Complex> taken_;
    double rate_ = 1;
    /// No pole earns anything by going much deeper than this.
    double reach_ = 0;
    double weight_ = 0;
};

}  // namespace polewright::detail
