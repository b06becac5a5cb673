// Gaussian elimination on the pencil [A - s, B; C, D], which loses states, inputs and outputs but
// never a finite zero.
//
// Unlike rotations it mixes no small entry with a large one, so the graded entries of a sampled
// plant keep their digits; double-double pays for its growth. Beside the pencil it carries two
// random changes of the data, to first order. An entry is zero if they change it by its own size.
#pragma once

#include <array>

#include "realization/wide.hpp"

namespace polewright::detail {

class SystemElimination {
public:
    /// `doubt` says how far each entry of [A B; C D] may be off.
    SystemElimination(const Matrix& system, Index order, const Matrix& doubt,
                      const Interrupt& interrupt);

    /// Until no input is left. What is left of A and C is then `a`' and `b`', and the zeros are the
    /// modes of `a` that `b` does not reach.
    void run();

    Wide a() const;
    /// `a` and `b` in a basis that is orthonormal among the states given, where norms mean what
    /// they did.
    std::pair<Matrix, Matrix> orthonormal_pair() const;
    /// Another `a`, which differs by a thousand times the rounding of the elimination.
    Wide other_a() const;

    Index order() const { return length(states_); }
    Index output_count() const { return length(outputs_); }
    /// The least factor between an entry and its doubt, where a decision rested on it.
    double margin() const { return margin_; }
    /// Whether it took an entry for zero that was not.
    bool has_dropped() const { return has_dropped_; }
    /// Whether the transfer matrix is square, and not singular everywhere.
    bool is_regular() const { return is_regular_; }

private:
    struct Place {
        Index row;
        Index col;
    };

    std::array<Block, 5> planes();
    double doubt(Index i, Index j) const;
    /// The largest entry that is not zero. Rows that have none are set to zero.
    bool find_pivot(const std::vector<Index>& cols, Place& pivot);
    void eliminate(Place pivot, bool is_state);
    void transpose();
    /// Transposed, like the pencil.
    Wide block(const std::vector<Index>& rows, const std::vector<Index>& cols) const;

    /// The transposed pencil, so that its rows are contiguous.
    Extended m_;
    /// Two of the size of the doubt, and one of the size of rounding in double-double.
    std::array<Matrix, 3> changes_;
    /// Each column gives an eliminated state, but for its sign, from those that are left.
    Matrix eliminated_;
    std::vector<Index> states_;
    std::vector<Index> inputs_;
    std::vector<Index> outputs_;
    double margin_ = infinity;
    bool has_dropped_ = false;
    bool is_regular_;
    std::uint64_t seed_ = 0;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
