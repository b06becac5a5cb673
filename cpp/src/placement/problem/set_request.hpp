// What a problem has when one gain is to serve many plants.
#pragma once

#include "polewright/plant_set.hpp"

namespace polewright::detail {

using SetMember = PlantSet::Member;

struct SetRequest {
    /// Each member has its C, no D that is zero, and no E that is the identity.
    PlantSet set;
    /// For a controller's coefficients, whose norm means something only in the plant's own units.
    bool is_tuning = false;
    /// With it the poles go as deep into the first region as they can, up to this depth.
    std::optional<double> deepest;
    /// By how much a gain falls short of one more demand on a plant, on a scale of about 1. It is
    /// negative if the demand is met. Unless the last argument is null, it gets the gradient.
    std::function<double(Index, MatrixView, Matrix*)> shortfall;
    /// The plant whose units the search works in, where those of a member would mislead.
    std::optional<SetMember> typical;
    /// A gain to begin the first descent from. Unlike `near`, it does not hold the answer back.
    std::optional<Matrix> start;
    /// What messages call that demand, and a last member that is not one of the user's plants.
    std::string demand;
    std::string last_member;

    /// It checks the set, and names the plant at fault.
    explicit SetRequest(PlantSet given);

    /// Such as "plant 3" or "plant (1, 2)".
    std::string name_of(Index k) const;
};

/// Coordinates in units of the grid's steps, such as "(1, 2.5)".
std::string point_text(const std::vector<double>& point);
std::vector<double> grid_point(const std::vector<Index>& grid, Index k);
/// Linear along each axis.
SetMember interpolated(const PlantSet& set, const std::vector<double>& point);

}  // namespace polewright::detail
