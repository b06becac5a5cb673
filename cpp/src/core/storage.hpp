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

    Storage(Index count, bool extended);

    static Index padded(Index count) {
        return (count + kernels::max_lanes - 1) / kernels::max_lanes * kernels::max_lanes;
    }

    void clear() const { std::fill_n(high_, size(), 0.0); }

    void copy_from(const Storage& other) const { std::copy_n(other.high_, size(), high_); }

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
