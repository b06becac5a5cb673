// The modes of A, and the left invariant subspace of some of them. A gain that acts through that
// subspace leaves the other modes alone (Varga, "A Schur method for pole assignment").
#pragma once

#include "controllability/decomposition.hpp"

namespace polewright::detail {

struct Mode {
    Complex pole;
    /// How far rounding may have moved it.
    double uncertainty = 0;
    /// The position of its conjugate; its own if it is real.
    Index conjugate = 0;
    bool fixed = false;
};

/// One flag for each mode.
using ModeSet = std::vector<int>;

/// A pair on the states `left` x, where x is in the units of `Modes::scaling`.
struct ProjectedPair {
    Matrix a;
    Matrix b;
    Matrix left;
};

/// Balancing magnifies the errors of a subspace when it is undone, and takes tiny entries for bad
/// units. So it comes first only if it shrinks A by much.
Balancing balancing_for_modes(MatrixView given, std::vector<Complex> poles,
                              const Interrupt& interrupt);

/// Takes the Schur form of each irreducible block of A apart, so that what the zeros of A make
/// exact stays exact.
class Modes {
public:
    Modes(MatrixView a, MatrixView b, const std::vector<Complex>& request, Balancing balancing,
          const Interrupt& interrupt);
    /// Tells the modes that feedback cannot move, before any is projected.
    void mark_fixed(const Decomposition& decomposition);

    /// No pole is known better than this, since the pair itself is not. But each is measured by its
    /// own size: it keeps six digits of that, or of the slowest requested pole.
    void widen_tolerance(double error, const std::vector<Complex>& request);

    Balancing balancing() const { return balancing_; }
    const Scaling& scaling() const { return scaling_; }
    /// The same set among the `other` modes of the same matrix.
    ModeSet translate(const ModeSet& chosen, const Modes& other) const;

    const std::vector<Mode>& list() const { return list_; }
    std::vector<Complex> poles(const std::vector<Index>& members) const;
    std::vector<Complex> poles() const { return poles(first_indices(length(list_))); }
    /// The rounding of A, beside which no pole is known to be on either side of anything.
    double rounding() const { return rounding_; }

    /// Whether rounding could have made the two of one pole.
    bool coincide(Index i, Index j) const;
    /// `chosen` and every mode that cannot be told apart from one of them.
    ModeSet with_inseparable(ModeSet chosen) const;

    /// The pair on the subspace of `moving`, which has no inseparable mode outside it, or on the
    /// `dimension` states of it that the inputs reach. \throws ConvergenceError
    ProjectedPair project(const ModeSet& moving, Index dimension,
                          const Decomposition& decomposition) const;

private:
    void add_block(MatrixView a, const std::vector<Index>& states, const Interrupt& interrupt);
    void settle_cluster_at(double point, const std::vector<Complex>& request);

    std::vector<Mode> list_;
    std::vector<Index> states_;  // for each mode, a state of its block
    Scaling scaling_;
    Matrix triangular_;  // less center_
    Matrix vectors_;
    Matrix b_;
    double center_ = 0;
    double rounding_ = 0;
    Balancing balancing_;
};

}  // namespace polewright::detail
