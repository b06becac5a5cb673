// The parallel algorithm of Datta and Datta, and its extension to any request by Bru, Mas and
// Urbano, "An algorithm for the single-input pole assignment problem".
//
// The paper's algorithms branch on whether a pole is an eigenvalue of A. Here every system is
// solved in the form of its equation (16), with u unknown and the last entry of t given. That
// covers each branch up to the scale of a column, which the gain does not feel, so no eigenvalue is
// ever needed.
#pragma once

#include "placement/methods/single/prepared_pair.hpp"
#include "placement/problem/proposal.hpp"

namespace polewright::detail {

/// The paper's Stage II: the Jordan chain of every pole. With one input they do not depend on the
/// gain.
struct Chains {
    struct Chain {
        Shift pole;
        Index length = 0;
        Index first_column = 0;
        /// Whether the pole is an eigenvalue of H to within rounding.
        bool is_shared = false;
    };

    std::vector<Chain> list;
    /// As `kernels::Chain` describes them.
    Storage columns;
    std::vector<int> exponents;

    /// Each chain is solved whole by one thread, so the bits do not depend on their number. Unless
    /// `extended`, only the leading parts of H are read.
    Chains(const PreparedPair& pair, bool extended, Index workers, const Interrupt& interrupt);
};

/// The eigenvectors that the closed loop is meant to have. For distinct poles and no
/// weak link, before the sweeps destroy H. Empty if they overflow.
Eigensystem intended_eigensystem(const PreparedPair& pair, const std::vector<Shift>& request,
                                 const Interrupt& interrupt);

/// Fills the gain of `result` and, if asked, its basis.
Outcome place_by_shifted_solves(const PreparedPair& pair, const PlaceOptions& options,
                                Placement& result);

/// Fills the basis and the Jordan blocks of `result`.
void describe_basis(const PreparedPair& pair, const Chains& chains, Placement& result);

/// Puts the blocks, if there are any, in the order in which their poles first come in `poles`.
void order_basis_as_requested(const std::vector<Complex>& poles, Placement& result);

}  // namespace polewright::detail
