// The count for one matrix, proved or not.
#pragma once

#include "polewright/location.hpp"

namespace polewright::detail {

/// A is square, finite and not empty. The warning is left empty.
template <class T>
Count prove_count(BasicMatrix<T> a, const Region& region, const Interrupt& interrupt);

/// The same for the pencil A - s E, with E nonsingular.
template <class T>
Count prove_count(BasicMatrix<T> a, Matrix e, const Region& region, const Interrupt& interrupt);

}  // namespace polewright::detail
