// The Hermitian B with B M = M^H B, for one block M.
#pragma once

#include <optional>

#include "core/entries.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

template <class T>
class SymmetrizerSpace {
public:
    /// `norm` is that of the matrix that M came from, and `noise` the most that M may be in error.
    SymmetrizerSpace(BasicMatrix<T> m, double norm, double noise, const Interrupt& interrupt);

    /// Replaces a Hermitian matrix by the nearest member. False if the iteration gave up.
    bool project(BasicMatrix<T>& b);

    /// A member that is far from singular if it can find one; near the identity if `definite`.
    /// Empty if the iteration gave up.
    BasicMatrix<T> first_member(bool definite);

    /// The operations that the dearest projection took.
    double cost() const { return cost_; }

    /// The operations that a search by repeated projection may take.
    static constexpr double budget = 1e10;

private:
    bool iterate(BasicMatrix<T>& b, Index most_steps);
    void find_basis();

    BasicMatrix<T> m_;
    /// Orthonormal columns, each the doubles of a member. Only a small M that defeats the iteration
    /// has them.
    std::optional<Matrix> basis_;
    double norm_;
    double noise_;
    double cost_ = 0;
    const Interrupt* interrupt_;
};

}  // namespace polewright::detail
