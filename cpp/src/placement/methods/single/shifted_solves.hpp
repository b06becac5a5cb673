// The parallel algorithm of Datta and Datta, and its extension to any request by Bru, Mas and
// Urbano, "An algorithm for the single-input pole assignment problem".
//
// The paper's algorithms branch on whether a pole is an eigenvalue of A. Here every system is
// solved in the form of its equation (16), with u unknown and the last entry of t given. That
// covers each branch up to the scale of a column, which the gain does not feel, so no eigenvalue is
// ever needed.
#pragma once

#include "placement/methods/single/prepared_pair.hpp"

namespace polewright::detail {

/// The paper's Stage II: the Jordan chain of every pole.
class Chains {
public:
    struct Chain {
        Shift pole;
        Index length = 0;
        Index first_column = 0;
        /// Whether the pole is an eigenvalue of H to within rounding.
        bool is_shared = false;
    };

    explicit Chains(const PreparedPair& pair);

    /// Each chain is solved whole by one thread, so the bits do not depend on their number.
    void solve(Index workers, const Interrupt& interrupt);

    const std::vector<Chain>& list() const { return list_; }
    /// As `kernels::Chain` describes them.
    kernels::Array columns(Index first = 0) const {
        return columns_.at(first * pair_.form.system().stride);
    }
    int exponent(const Chain& chain, Index member) const {
        return exponents_[chain.first_column + member];
    }

private:
    const PreparedPair& pair_;
    std::vector<Chain> list_;
    Storage columns_;
    std::vector<int> exponents_;
};

/// Fills the gain of `result` and, if asked, its basis.
Outcome place_by_shifted_solves(const PreparedPair& pair, const PlaceOptions& options,
                                Placement& result);

}  // namespace polewright::detail
