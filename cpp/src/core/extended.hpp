// A matrix of double-doubles, for residuals.
#pragma once

#include "core/block.hpp"
#include "core/storage.hpp"
#include "kernels/dispatch.hpp"

namespace polewright::detail {

class Extended {
public:
    Extended(Index rows, Index cols)
        : rows_(rows), cols_(cols), stride_(Storage::padded(rows)), storage_(stride_ * cols, true) {
        storage_.clear();
    }
    explicit Extended(MatrixView m) : Extended(m.rows(), m.cols()) { copy(m, leading()); }

    Block leading() const { return {storage_.at(0).high, rows_, cols_, stride_}; }
    Block trailing() const { return {storage_.at(0).low, rows_, cols_, stride_}; }

    void add_product(double sign, const Extended& a, const Extended& b,
                     const Interrupt& interrupt) const {
        for (Index j = 0; j < cols_; ++j) {
            kernels::build().add_extended_product(sign, a.storage_.at(0), a.stride_, a.cols_,
                                                  b.storage_.at(j * b.stride_),
                                                  storage_.at(j * stride_));
            if (interrupt) interrupt();
        }
    }

private:
    Index rows_;
    Index cols_;
    Index stride_;
    Storage storage_;
};

}  // namespace polewright::detail
