// The one search for several inputs: each eigenvector is taken in its admissible subspace (Kautsky,
// Nichols and Van Dooren, "Robust pole assignment in linear state feedback"), so every point of it
// places the poles, and a cost chooses among them.
#pragma once

#include "placement/methods/multi/band_pair.hpp"
#include "placement/methods/multi/jordan_plan.hpp"
#include "placement/methods/multi/subspace_cost.hpp"
#include "polewright/placement.hpp"

namespace polewright::detail {

/// Maps from the balanced pair's states and inputs to those in which sizes are measured. `inputs`
/// has no rows if the cost does not need G.
struct Metric {
    Matrix states;
    Matrix inputs;
};

struct RobustGain {
    Matrix gain;  ///< Empty if the eigenvectors found are dependent.
    /// One column for each real pole and two, its real and imaginary parts, for each pair.
    Matrix vectors;
    /// Their Frobenius condition number in the balanced states, which decides the accuracy.
    double condition = infinity;
    /// Small if a requested pole is nearly one that feedback cannot move.
    double least_pivot = infinity;
    Optimization optimization;
};

class EigenvectorSearch {
public:
    /// For a balanced pair with independent inputs.
    EigenvectorSearch(MatrixView a, MatrixView b, Metric metric, const Interrupt& interrupt);

    /// Adds the subspace of one level of a diagonalizable plan. If feedback cannot move `fixed` of
    /// the pole's copies, it is larger by up to that many.
    Subspace& add(const Level& level, Index fixed = 0);
    const std::vector<Subspace>& subspaces() const { return subspaces_; }
    Index coordinate_count() const;

    /// The x of a subspace's basis.
    ComplexMatrix states_of(const Subspace& space) const;
    /// Replaces the basis by the combinations that are the columns of `map`.
    static void recombine(Subspace& space, const ComplexMatrix& map);
    /// Makes each basis orthonormal under new `weights` of its rows, a column for each eigenvector.
    /// `point` stays the same eigenvectors.
    void reweigh(MatrixView weights, Point& point);

    /// The eigenvectors nearest to the columns of `targets`, which are in real form.
    Point nearest(MatrixView targets) const;
    /// Pseudo-random eigenvectors that do not depend on which bases the subspaces have.
    Point scattered(std::uint64_t seed) const;
    /// The vectors that `gain`, in the metric, comes nearest to making eigenvectors.
    Point point_of(MatrixView gain) const;

    Minimum descend(SubspaceCost& cost, Point start, const Descent& descent) const;
    RobustGain gain_at(const Minimum& best);

private:
    Matrix balanced_vectors(const Point& point);

    BandPair pair_;
    Metric metric_;
    std::vector<Subspace> subspaces_;
    double least_pivot_ = infinity;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
