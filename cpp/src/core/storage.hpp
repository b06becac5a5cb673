// Working memory in the layout that the kernels use.
#pragma once

#include <algorithm>
#include <memory>

#include "kernels/kernels.hpp"

namespace polewright::detail {

/// Aligned entries, not initialized, in one plane of doubles or in two for double-double.
class Storage {
public:
    using Index = kernels::Index;

    Storage(Index count, bool extended) : plane_(padded(count)), extended_(extended) {
        constexpr std::size_t alignment = kernels::max_lanes * sizeof(double);
        const auto used = static_cast<std::size_t>(size());
        memory_.reset(new double[used + kernels::max_lanes]);
        void* start = memory_.get();
        std::size_t space = (used * sizeof(double)) + alignment;
        high_ = static_cast<double*>(std::align(alignment, used * sizeof(double), start, space));
    }

    static Index padded(Index count) {
        return (count + kernels::max_lanes - 1) / kernels::max_lanes * kernels::max_lanes;
    }

    void clear() const { std::fill_n(high_, size(), 0.0); }

    kernels::Array at(Index offset) const {
        return {high_ + offset, extended_ ? high_ + plane_ + offset : nullptr};
    }

private:
    Index size() const { return extended_ ? 2 * plane_ : plane_; }

    Index plane_;
    bool extended_;
    std::unique_ptr<double[]> memory_;
    double* high_ = nullptr;
};

}  // namespace polewright::detail
