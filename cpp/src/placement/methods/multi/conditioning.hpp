// (1 - w) log |X^-1|_F + w log |K|_F: conditioning, the size of the gain, or a blend.
#pragma once

#include "placement/methods/multi/subspace_cost.hpp"

namespace polewright::detail {

class Conditioning final : public SubspaceCost {
public:
    /// The columns of K are multiplied by `state_weights`, if there are any, before it is measured.
    Conditioning(const std::vector<Subspace>& subspaces, Index order, Index inputs,
                 double gain_weight, std::vector<double> state_weights = {})
        : SubspaceCost(subspaces, order, inputs, 2),
          weight_(gain_weight),
          state_weights_(std::move(state_weights)) {}

protected:
    double find_slopes() override;

private:
    double add_gain_slopes();

    double weight_;
    std::vector<double> state_weights_;
};

}  // namespace polewright::detail
