// The staircase form of a pair with any number of inputs.
#pragma once

#include "core/block.hpp"
#include "polewright/controllability.hpp"

namespace polewright::detail {

/// Decides which singular values are zero, and remembers the closest call on each side.
class RankDecisions {
public:
    explicit RankDecisions(double tol) : tol_(tol) {}

    bool is_zero(double value, double norm) {
        if (value == 0) return true;
        const double relative = value / norm;
        if (relative <= tol_) {
            largest_dropped_ = std::max(largest_dropped_, relative);
            return true;
        }
        smallest_kept_ = std::min(smallest_kept_, relative);
        return false;
    }

    void include(const RankDecisions& other) {
        largest_dropped_ = std::max(largest_dropped_, other.largest_dropped_);
        smallest_kept_ = std::min(smallest_kept_, other.smallest_kept_);
    }

    double tol() const { return tol_; }
    double smallest_kept() const { return smallest_kept_; }
    double margin() const {
        return std::min(largest_dropped_ == 0 ? infinity : tol_ / largest_dropped_,
                        tol_ == 0 ? infinity : smallest_kept_ / tol_);
    }

private:
    double tol_;
    double largest_dropped_ = 0;
    double smallest_kept_ = infinity;
};

/// The sizes against which ranks are decided.
struct PairNorms {
    double a;
    double b;
};

/// The controllability indices, largest first.
std::vector<Index> indices_of_staircase(const std::vector<Index>& block_sizes);

/// For matrices whose largest entries are near 1. If `tau` is given it gets the factors of the
/// reflectors, which stay in `q` for `lapack::form_q`.
Staircase reduce_to_staircase(Matrix a, Matrix b, PairNorms norms, RankDecisions& decisions,
                              const Interrupt& interrupt, std::vector<double>* tau = nullptr);

}  // namespace polewright::detail
