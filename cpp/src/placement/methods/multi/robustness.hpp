// The cost that the default, least fragility and the best margin all minimize: a weighted sum of
// the logarithms of four measures of the closed loop.
#pragma once

#include "placement/methods/multi/peaks.hpp"

namespace polewright::detail {

/// The weights. With Y = X^-1, the loop broken at the input has T(s) = sum g_i (y_i B) / (s - p_i).
struct Blend {
    /// The poles' relative variances, summed, under independent relative errors in the entries of
    /// A, B and K. Copies of a pole count as simple ones, which bounds the variance of their mean
    /// and keeps their eigenvectors apart.
    double fragility = 0;
    /// The squared peaks of the terms of T, summed: a cheap bound on T.
    double residues = 0;
    /// The peak of T - I/2 itself, which is one over the disk margin.
    double peaks = 0;
    /// |K|^2. The others take an entry of 1e-17 for an exact coupling, and would use it.
    double gain = 0;
};

class Robustness final : public SubspaceCost {
public:
    /// `a` and `b` are the uncertain entries, and `rates` has the pole of each subspace.
    Robustness(const std::vector<Subspace>& subspaces, MatrixView a, MatrixView b,
               const Rates& rates, Blend blend);

    /// At the point last evaluated, the cost is about a weighted sum of the squares of each [x; g].
    /// Column k has the weights of eigenvector k, counting a pair once.
    MatrixView weights() const { return by_mode(seen); }
    /// Takes the units of the inputs in which T is least at that point. That changes the cost.
    void fit_input_units();

protected:
    double evaluate() override;

private:
    enum Spare : std::uint8_t {
        squares = first_spare,
        left_squares,
        driven,
        seen,
        in_left,
        product,
        end_of_spares
    };

    /// One real eigenvector, or one pair.
    struct Mode {
        Index column;
        Index parts;
        double weight;
        double resonance;  ///< The square of the pole's size over its distance from instability.
    };

    Block by_mode(Index plane) const { return whole(plane).part(0, 0, rows_, length(modes_)); }
    /// A square matrix with the rows of a plane.
    Block square(Index which) const;
    void set_entry(Index i, Index j, double x) const { q_(i, j) = q_transposed_(j, i) = x * x; }
    void sum_squares(Block from, Block to, bool weighted) const;
    /// Adds to `to` half the gradient in `from` of `sum_squares`, dotted with `factors`.
    void add_square_gradients(Block from, Block factors, Block to, bool weighted) const;
    /// Each returns its term, and leaves the gradient in the squares in `seen` and `driven`.
    double set_variances();
    double add_residues();

    Blend blend_;
    Index rows_;
    Index first_input_;
    Storage memory_;
    Block q_ = square(0);
    Block q_transposed_ = square(1);
    Block input_maps_ = square(2);  // [0, B; B', 0]
    std::vector<Mode> modes_;
    double variance_factor_ = 0;
    double least_gain_ = 0;
    std::vector<double> units_;  // of the inputs, squared
    std::vector<double> sums_;
    std::optional<Peaks> peaks_;
};

}  // namespace polewright::detail
