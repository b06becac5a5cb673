// The operator X -> A X + X G^H or X -> A X G^H - X, with A and G in Schur form.
#pragma once

#include <optional>

#include "equations/triangular.hpp"

namespace polewright::detail {

/// D^-1 A D / 2^exponent = U S U^H, for D = diag(2^units).
template <class T>
struct SchurFactor {
    BasicMatrix<T> s;
    BasicMatrix<T> u;
    std::vector<Complex> values;  ///< Of S.
    std::vector<int> units;
    int exponent = 0;
    double size = 0;        ///< Near the 2-norm of S.
    bool is_exact = false;  ///< A permutation sufficed, so the eigenvalues have no rounding error.
};

/// How near the operator is to being singular.
struct Separation {
    double condition = 1;
    bool is_singular = false;
    /// A change that is small in norm would make it so.
    bool may_be_singular = false;
    /// Whether that, more than its eigenvalues, is the cause of its condition.
    bool is_far_from_normal = false;
    /// The eigenvalues of A and of G^H that come nearest to colliding.
    Complex left;
    Complex right;
};

/// An operator in a form in which it is quickly inverted.
template <class T>
class ReducedMatrix {
public:
    ReducedMatrix() = default;
    ReducedMatrix(const ReducedMatrix&) = delete;
    ReducedMatrix& operator=(const ReducedMatrix&) = delete;
    ReducedMatrix(ReducedMatrix&&) = delete;
    ReducedMatrix& operator=(ReducedMatrix&&) = delete;
    virtual ~ReducedMatrix() = default;

    virtual const Separation& separation() const = 0;
    /// Overwrites C with the X that the operator maps to it. It may not be finite.
    virtual void solve(BasicMatrix<T>& c) = 0;
};

template <class T>
class ReducedEquation final : public ReducedMatrix<T> {
public:
    /// Without `g`, G is A. Neither may be empty.
    ReducedEquation(BasicMatrix<T> a, std::optional<BasicMatrix<T>> g, bool discrete, bool balanced,
                    const Interrupt& interrupt);

    const Separation& separation() const override { return separation_; }
    void solve(BasicMatrix<T>& c) override;

private:
    SchurFactor<T>& right() { return right_ ? *right_ : left_; }
    void solve_reduced(BasicMatrix<T>& f, bool hermitian);
    void measure_separation();

    EquationForm form_;
    SchurFactor<T> left_;
    std::optional<SchurFactor<T>> right_;
    Separation separation_;
    const Interrupt& interrupt_;
};

}  // namespace polewright::detail
