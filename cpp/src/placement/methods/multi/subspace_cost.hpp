// A cost of the closed loop, as a function of each eigenvector's coordinates in its admissible
// subspace. The eigenvectors are the unit columns of X, and K X = G. A pair enters as sqrt(2) times
// its real and imaginary parts, which has the same norms.
#pragma once

#include "core/lbfgs.hpp"
#include "core/storage.hpp"

namespace polewright::detail {

/// Admissible vectors of one pole, in a basis that is orthonormal in the metric of the search.
struct Subspace {
    kernels::Shift pole;
    Index copies = 1;
    /// The basis, as combinations of `source` or, if that is empty, of the `AdmissibleVectors`.
    ComplexMatrix combinations;
    ComplexMatrix source;
    /// In real form, with x above g. Each is followed by rows of zeros up to a whole vector.
    Matrix basis;
    /// Whether the first member of the basis is wanted, and the others merely allowed.
    bool anchored = false;

    Index parts() const { return pole.imag == 0 ? 1 : 2; }
    Index dimension() const { return combinations.cols(); }
};

/// Calls visit(subspace, first column in X, first coordinate) for each eigenvector.
template <class Subspaces, class Visit>
void for_each_vector(Subspaces& subspaces, const Visit& visit) {
    Index column = 0;
    Index offset = 0;
    for (auto& space : subspaces) {
        for (Index copy = 0; copy < space.copies; ++copy) {
            visit(space, column, offset);
            column += space.parts();
            offset += space.basis.cols();
        }
    }
}

class SubspaceCost {
public:
    SubspaceCost(const SubspaceCost&) = delete;
    SubspaceCost& operator=(const SubspaceCost&) = delete;
    SubspaceCost(SubspaceCost&&) = delete;
    SubspaceCost& operator=(SubspaceCost&&) = delete;
    virtual ~SubspaceCost() = default;

    double operator()(const Point& point, Point& gradient);

protected:
    /// Working matrices of n columns, with rows as in `Subspace::basis`.
    enum Plane : std::uint8_t { columns, gradients, inverse, transposed, gain, first_spare };

    /// `inputs` is the number of rows of g.
    SubspaceCost(const std::vector<Subspace>& subspaces, Index order, Index inputs, Index spares);

    /// From [X; G] in `columns`, X^-1 in `inverse`, its transpose in `transposed` and K in the
    /// bottom of `gain`: returns the value, and leaves its gradient in X and G in `gradients`.
    virtual double evaluate() = 0;
    /// With Y = X^-1 and K = G Y, a gradient S in K is S Y' in G, and -K' times that in X. For
    /// `factor` S, sets the first and adds the second.
    void pull_through_gain(double factor, Block s);

    Index order() const { return n_; }
    Index inputs() const { return inputs_; }
    /// |X^-1|_F^2.
    double inverse_squares() const { return inverse_squares_; }
    Block whole(Index plane) const;
    Block top(Index plane) const { return whole(plane).part(0, 0, n_, n_); }
    Block bottom(Index plane) const { return whole(plane).part(first_input_, 0, inputs_, n_); }
    /// C <- factor A B, where A and C have the stride and the padding of planes.
    void multiply(double factor, Block a, MatrixView b, Block c) const;

private:
    bool invert();
    void form_columns(const Subspace& space, const double* c, double* x);
    void pull_back(const Subspace& space, const double* c, const double* in_x, double* gradient);

    const std::vector<Subspace>& subspaces_;
    const kernels::Build& kernels_;
    Index n_;
    Index inputs_;
    Index first_input_;
    Index stride_;
    Storage planes_;
    std::vector<double> small_;
    double inverse_squares_ = 0;
};

/// (1 - w) log |X^-1|_F + w log |K|_F: conditioning, the size of the gain, or a blend.
class Conditioning final : public SubspaceCost {
public:
    /// The columns of K are multiplied by `state_weights`, if there are any, before it is measured.
    Conditioning(const std::vector<Subspace>& subspaces, Index order, Index inputs,
                 double gain_weight, std::vector<double> state_weights = {})
        : SubspaceCost(subspaces, order, inputs, 1),
          weight_(gain_weight),
          state_weights_(std::move(state_weights)) {}

protected:
    double evaluate() override;

private:
    double weight_;
    std::vector<double> state_weights_;
};

}  // namespace polewright::detail
