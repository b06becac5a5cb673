// The objectives of the search over admissible subspaces: their starting points and their effort.
// Each is for a balanced pair with independent inputs, and `levels` that are a diagonalizable plan.
#pragma once

#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/methods/multi/variances.hpp"

namespace polewright::detail {

struct SearchProblem {
    MatrixView a;
    MatrixView b;
    const std::vector<Level>& levels;
    const Interrupt& interrupt;
};

RobustGain least_condition(const SearchProblem& problem, Metric metric, double gain_weight);

/// The gain that is measured is `inputs` * K * diag(`state_weights`). `starts` are gains, the best
/// first, as `inputs` * K.
RobustGain least_gain(const SearchProblem& problem, const Matrix& inputs,
                      std::vector<double> state_weights, const std::vector<Matrix>& starts);

/// `inputs` maps those of the pair to those of `exposure`.
RobustGain least_fragility(const SearchProblem& problem, const Matrix& inputs, Exposure exposure);

}  // namespace polewright::detail
