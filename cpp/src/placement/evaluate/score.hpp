// How near some poles come to the target.
#pragma once

#include "placement/problem/target.hpp"

namespace polewright::detail {

/// The positions of one requested pole and its repetitions.
using Clusters = std::vector<std::vector<Index>>;
Clusters find_clusters(const std::vector<Complex>& poles, const std::vector<double>& scales);

/// How the achieved poles lie around one requested pole and its repetitions.
struct PoleCluster {
    Index first = 0;  ///< Its position in the target.
    Index size = 0;
    Complex farthest;
    double scatter = 0;   ///< Of that member, relative to the scale.
    double miss = 0;      ///< Of the mean.
    double severity = 0;  ///< Above one if it is not acceptable.
};

struct Score {
    /// For each requested pole, the position of its own among those scored, and that pole.
    std::vector<Index> partner;
    std::vector<Complex> poles;
    /// Those that are left, if there are more than were requested.
    std::vector<Complex> free_poles;
    double pole_error = 0;
    /// The largest error of a cluster's mean, which does not depend on the Jordan structure.
    double miss = 0;
    PoleCluster worst;
    /// The position of a pole that is unstable although the whole request is stable.
    std::optional<Index> unstable;
    bool unstable_in_steps = false;

    /// Unless the `values` are accurate, one that is within the uncertainty of a kept pole is taken
    /// to be that pole: the gain has not been seen to move it.
    Score(std::vector<Complex> values, const Target& target, const Interrupt& interrupt,
          bool is_accurate = false);

    bool is_met() const { return worst.severity <= 1 && !unstable; }
    /// The geometric mean of the errors, which one sensitive pole does not decide.
    double typical_error(const Target& target) const;
};

}  // namespace polewright::detail
