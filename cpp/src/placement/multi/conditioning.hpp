// What the robust method minimizes: (1 - w) log |X^-1|_F + w log |K|_F, as a function of each
// eigenvector's coordinates in its subspace. A pair enters X as sqrt(2) times its real and
// imaginary parts, which has the same norms.
#pragma once

#include "core/lbfgs.hpp"
#include "core/storage.hpp"

namespace polewright::detail {

/// The admissible vectors of one pole, in a basis whose x are orthonormal in the metric.
struct Subspace {
    kernels::Shift pole;
    Index copies;
    ComplexMatrix from_admissible;
    Matrix basis;  ///< In real form, with x above g, and rows of zeros up to a whole vector.

    Index parts() const { return pole.imag == 0 ? 1 : 2; }
};

class Conditioning {
public:
    /// `inputs` is the number of rows of g, which is zero without a weight.
    Conditioning(const std::vector<Subspace>& subspaces, Index order, Index inputs,
                 double gain_weight);

    double operator()(const Point& point, Point& gradient);

private:
    /// Calls visit(subspace, first column in X, first coordinate) for each eigenvector.
    template <class Visit>
    void for_each_vector(const Visit& visit) const;
    void form_columns(const Subspace& space, const double* c, double* columns);
    void pull_back(const Subspace& space, const double* c, const double* slopes, double* gradient);
    /// These leave the slopes in X and G, and return the value.
    double slopes_when_small();
    double slopes_by_lapack();
    Block plane(Index which, Index rows) const;

    const std::vector<Subspace>& subspaces_;
    const kernels::Build& kernels_;
    Index n_;
    Index inputs_;
    Index stride_;
    double weight_;
    Storage planes_;
    Matrix gain_;
    std::vector<double> small_;
};

}  // namespace polewright::detail
