// From the poles as the user lists them to the real poles and conjugate pairs that are placed.
#pragma once

#include "kernels/kernels.hpp"
#include "polewright/matrix.hpp"

namespace polewright::detail {

using kernels::Shift;

/// Pairs each complex pole with its conjugate, allowing for rounding in their last digits. The
/// result does not depend on the order of `poles`.
/// \throws InputError if a pole has no conjugate.
std::vector<Shift> pair_conjugates(const std::vector<Complex>& poles);

/// The shifts that remain once the poles that feedback cannot move are taken from the request.
/// `norm` is the size of the matrix of which `fixed` were computed as eigenvalues.
/// \throws UncontrollableError if the request does not hold them all.
std::vector<Shift> without_fixed_poles(const std::vector<Shift>& shifts,
                                       const std::vector<Complex>& fixed, double norm);

}  // namespace polewright::detail
