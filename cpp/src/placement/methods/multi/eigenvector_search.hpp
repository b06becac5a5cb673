// The one search for several inputs: each eigenvector is taken in its admissible subspace (Kautsky,
// Nichols and Van Dooren, "Robust pole assignment in linear state feedback"), so every point of it
// places the poles, and a cost chooses among them.
#pragma once

#include "placement/methods/multi/band_pair.hpp"
#include "placement/methods/multi/jordan_plan.hpp"
#include "placement/methods/multi/subspace_cost.hpp"

namespace polewright::detail {

struct RobustGain {
    Matrix gain;  ///< Empty if the eigenvectors found are dependent.
    /// One column for each real pole and two, its real and imaginary parts, for each pair.
    Matrix vectors;
    /// Their Frobenius condition number in the balanced states, which decides the accuracy.
    double condition = infinity;
    Optimization optimization;
};

/// Small problems have more local minima for their size, and can afford to look for them.
inline Index start_count(Index n, Index most) {
    return std::clamp<Index>(most * 8 * 8 / (n * n), 1, most);
}

class EigenvectorSearch {
public:
    /// `levels` are those of a diagonalizable plan. More can be added.
    EigenvectorSearch(const Balanced& pair, const std::vector<Level>& levels, Metric metric,
                      const Interrupt& interrupt);

    /// If feedback cannot move `fixed` of the pole's copies, its subspace is up to that much
    /// larger.
    Subspace& add(const Level& level, Index fixed = 0);
    const std::vector<Subspace>& subspaces() const { return subspaces_; }

    /// The x of a subspace's basis.
    ComplexMatrix states_of(const Subspace& space) const;
    /// Replaces the basis by the combinations that are the columns of `map`.
    static void recombine(Subspace& space, const ComplexMatrix& map);
    /// Makes each basis orthonormal under new `weights` of its rows, a column for each eigenvector.
    /// `point` stays the same eigenvectors.
    void reweigh(MatrixView weights, Point& point);

    /// The eigenvectors nearest to those of the loop `closed`, in the user's units, whose poles are
    /// near the request.
    Point like_loop(Matrix closed) const;
    /// Pseudo-random eigenvectors that do not depend on which bases the subspaces have.
    Point scattered(std::uint64_t seed) const;
    /// The vectors that `gain`, in the metric, comes nearest to making eigenvectors.
    Point point_of(MatrixView gain) const;

    /// The best of the descents from `starts`.
    Minimum descend(SubspaceCost& cost, std::vector<Point> starts, const Descent& descent) const;
    RobustGain gain_at(const Minimum& best);
    /// Refines the gain, and takes it to the user's units. \throws ConvergenceError if it is empty.
    Proposal propose(const RobustGain& found, Objective objective) const;

private:
    /// The eigenvectors nearest to the columns of `targets`, which are in real form.
    Point nearest(MatrixView targets) const;
    Matrix balanced_vectors(const Point& point);

    const Balanced& pair_;
    BandPair band_;
    Metric metric_;
    Matrix band_states_;  // the metric's, from the states of the band form
    std::vector<Level> levels_;
    std::vector<Subspace> subspaces_;
    /// Small if a requested pole is nearly one that feedback cannot move.
    double least_pivot_ = infinity;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
