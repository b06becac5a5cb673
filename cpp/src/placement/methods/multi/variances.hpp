// What the search for least fragility minimizes: the logarithm of the poles' relative variances,
// summed, under independent relative errors in the entries of A, B and K.
//
// With squares taken entry by entry, that of a pole is [y, y B]^2 Q [x; g]^2 over its size squared,
// where Q = [A^2, B^2; K^2, 0]. Copies of a pole count as simple ones, which bounds the variance of
// their mean and keeps their eigenvectors apart.
#pragma once

#include "placement/methods/multi/subspace_cost.hpp"

namespace polewright::detail {

/// The uncertain entries, in the coordinates of the search, and the size of each subspace's pole.
struct Exposure {
    Matrix a;
    Matrix b;
    std::vector<double> scales;
};

class Variances final : public SubspaceCost {
public:
    Variances(const std::vector<Subspace>& subspaces, const Exposure& exposure);

    /// At the point last evaluated, a variance is a weighted sum of the squares of its own [x; g].
    /// Column k has the weights of eigenvector k, counting a pair once.
    MatrixView weights() const;

protected:
    double find_slopes() override;

private:
    enum Spare : std::uint8_t {
        gain = first_spare,
        squares,
        left_squares,
        driven,
        seen,
        left_slopes,
        product,
        end_of_spares
    };

    /// One real eigenvector, or one pair.
    struct Mode {
        Index column;
        Index parts;
        double weight;
    };

    void sum_squares(Block from, Block to, bool weighted) const;
    void pull_through_gain();
    Block square(Index which) const;

    std::vector<Mode> modes_;
    Storage fixed_;
};

}  // namespace polewright::detail
