// The steps of a search for output feedback: onto the gains that place some poles, along those
// until the other poles are inside some regions, and on towards a small gain. Gains are the
// plant's.
#pragma once

#include "placement/methods/search/gain_surface.hpp"
#include "placement/methods/search/region_costs.hpp"

namespace polewright::detail {

/// Counts the gains that are tried.
class Budget {
public:
    Budget(Index limit, const std::function<void(Index, Index)>& progress,
           const Interrupt& interrupt)
        : limit_(limit), progress_(progress), interrupt_(interrupt) {}

    Index used() const { return used_; }
    Index left() const { return limit_ - used_; }
    /// False if nothing was left.
    bool spend();
    void report() const;

private:
    Index limit_;
    Index used_ = 0;
    const std::function<void(Index, Index)>& progress_;
    const Interrupt& interrupt_;
};

class OutputWalk {
public:
    /// `request` and the poles that the pattern leaves `fixed` are in the user's units.
    OutputWalk(const OutputPlant& plant, const std::vector<Complex>& request,
               const std::vector<Complex>& fixed, const std::vector<Region>& regions,
               Budget& budget, const Interrupt& interrupt);

    /// Whether some poles are neither requested nor fixed.
    bool has_free_poles() const { return costs_.has_value(); }
    /// With free poles, the least distance between the user's poles that matters.
    double rate() const { return costs_->rate() / plant_.from_user_rate(1); }

    /// Each moves `gain` as far as it gets. The first two say whether they arrived.
    bool place(Matrix& gain);
    bool push_inside(Matrix& gain);
    /// Towards `center` in the user's norm, as far as free poles can bear errors in the gain.
    void shrink(Matrix& gain, MatrixView center);

private:
    PoleEquations parted(double spread) const;
    bool polish(Matrix& gain);
    /// The larger `caution`, the deeper the free poles stay.
    void shrink_inside(Matrix& gain, MatrixView center, double caution);
    double perturbed_violation(MatrixView gain) const;
    Index allowance() const;

    const OutputPlant& plant_;
    Budget& budget_;
    const Interrupt& interrupt_;
    Interrupt spend_;
    PoleEquations equations_;
    /// With the copies of each repeated pole a little apart.
    std::optional<PoleEquations> simple_;
    std::optional<RegionCosts> costs_;
};

}  // namespace polewright::detail
