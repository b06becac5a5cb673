// Matrix equations whose coefficients are in Schur form.
#pragma once

#include "core/entries.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// S Y + Y T^H = F or, if `discrete`, S Y T^H - shift Y = F.
struct EquationForm {
    bool discrete = false;
    double shift = 1;
};

/// Overwrites F with Y. S and T are upper triangular but for 2 by 2 blocks on a real diagonal.
template <class T>
void solve_triangular(EquationForm form, BasicBlock<T> s, BasicBlock<T> t, BasicBlock<T> f,
                      const Interrupt& interrupt);

/// The same in half the time, for T = S and an F that is Hermitian to rounding.
template <class T>
void solve_hermitian_triangular(EquationForm form, BasicBlock<T> s, BasicBlock<T> f,
                                const Interrupt& interrupt);

}  // namespace polewright::detail
