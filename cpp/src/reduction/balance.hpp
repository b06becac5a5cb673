// A change of units, by powers of two and so without rounding, that makes norms meaningful.
#pragma once

#include "core/block.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// With D = diag(2^states) and U = diag(2^inputs), the balanced pair is
/// (D^-1 A D / 2^time, D^-1 B U^-1).
struct Scaling {
    std::vector<int> states;
    std::vector<int> inputs;
    int time = 0;

    /// Entry (input, state) of a gain, from that entry times 2^-exponent for the balanced pair.
    double undo_gain(double entry, Index input, Index state, int exponent = 0) const {
        return scale_binary(entry, exponent + time - inputs[input] - states[state]);
    }
    Matrix undo_gain(MatrixView gain) const;
    /// The inverse of that.
    Matrix apply_to_gain(MatrixView gain) const;

    /// X <- D X.
    void undo_vectors(Block vectors) const;

    /// By more than a common factor.
    bool changes_states() const {
        return std::any_of(states.begin(), states.end(), [this](int e) { return e != states[0]; });
    }
};

/// Firm balancing holds couplings near a typical rate, and so undoes any units. Where the rates are
/// far apart that makes the slow modes ill conditioned; light balancing lets couplings be graded.
/// With `none` the states keep their units. `sparing` is firm, but changes only the units that it
/// must, so that a tiny entry on which control does not depend stays tiny.
enum class Balancing : std::uint8_t { firm, light, none, sparing };

/// Balances (A, B) in place. Afterwards the largest entry of A and of each column of B is near 1.
///
/// Osborne's iteration ("On pre-conditioning of matrices") shrinks couplings that bad units made
/// large. It cannot restore those that they made small, on which control depends, so a second stage
/// raises the weak links on the way from the inputs to each state. `poles`, if any, help to say
/// what a typical rate is.
Scaling balance(Block a, Block b, const std::vector<Complex>& poles, const Interrupt& interrupt,
                Balancing balancing = Balancing::firm);

/// The lists that balancing works in, for a caller that balances again and again.
struct BalanceMemory {
    std::vector<double> rows;
    std::vector<double> columns;
    LongList<double> fitted;
    LongList<double> equations;
    std::vector<int> exponents;
    std::vector<int> change;
    std::vector<int> fitted_states;
    std::vector<Index> outside;

    /// After this no pair of that order allocates, however bad its units.
    void reserve(Index order);
};

void balance(Block a, Block b, const std::vector<Complex>& poles, const Interrupt& interrupt,
             Balancing balancing, BalanceMemory& memory, Scaling& scaling);

/// The Frobenius norm of A in units that do not inflate it.
double balanced_norm(MatrixView a, const Interrupt& interrupt);

}  // namespace polewright::detail
