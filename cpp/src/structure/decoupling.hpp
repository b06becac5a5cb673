// Splits a matrix into as many blocks as a bound on their projectors allows (Bavely and Stewart,
// "An algorithm for computing reducing subspaces by block diagonalization").
#pragma once

#include "spectrum/schur_form.hpp"

namespace polewright::detail {

/// Each group's columns of `u` are an orthonormal basis of a left invariant subspace. A group holds
/// the conjugates of its eigenvalues, or those nearest to them.
template <class T>
struct Decoupling {
    BasicMatrix<T> u;
    std::vector<Group> groups;
    std::vector<double> projector_norms;
};

/// Eigenvalues within `gap` of each other are never parted.
template <class T>
Decoupling<T> decouple(const BasicMatrix<T>& a, double gap, double largest_projector,
                       const Interrupt& interrupt);

}  // namespace polewright::detail
