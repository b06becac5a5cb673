// Chooses among the symmetrizers U diag(B_1, B_2, ...) U^H one of low condition.
#pragma once

#include "structure/decoupling.hpp"
#include "structure/symmetrizer_space.hpp"

namespace polewright::detail {

/// Lowers |S|_F |S^-1|_F, keeping each block in its space and, if `definite`, positive definite.
template <class T>
void improve_condition(Decoupling<T>& parts, std::vector<SymmetrizerSpace<T>>& spaces,
                       std::vector<BasicMatrix<T>>& blocks, bool definite,
                       const Interrupt& interrupt);

}  // namespace polewright::detail
