// Reflectors that a matrix has yet to be turned by, on both sides. A few at a time would cost four
// passes over it; gathered, they cost one, and the rest is done in large products.
#pragma once

#include "core/block.hpp"

namespace polewright::detail {

class PendingTurns {
public:
    /// For at most `capacity` reflectors, which act on the states from `start` on.
    PendingTurns(Block a, Index start, Index capacity);

    /// The next reflectors, as `factor_qr` leaves them. Their columns of A are brought up to date,
    /// from row `start` down.
    void add(MatrixView reflectors, const double* tau);
    /// Brings the rest of A up to date.
    void finish();
    Index room() const { return v_.cols() - count_; }

private:
    void update_columns(Index first, Index count);

    Block a_;
    Index start_;
    Index order_;
    Index count_ = 0;
    // Their product is I - W V'.
    Matrix v_;
    Matrix w_over_aw_;
};

}  // namespace polewright::detail
