// Iterative refinement with a residual in double-double. It gives the solution of the equation as
// stored, however ill conditioned, as long as the reduction is right to a digit or so.
#pragma once

#include "equations/reduced_equation.hpp"

namespace polewright::detail {

/// The operator X -> A X + X B, or X -> A X B - X.
template <class T>
struct Equation {
    BasicMatrixView<T> a;
    std::optional<BasicMatrixView<T>> b;  ///< Absent if it is A^H.
    bool discrete;
    /// With it, and no `b`, the operator is X -> A X E^H + E X A^H, or X -> A X A^H - E X E^H.
    std::optional<BasicMatrixView<T>> e = std::nullopt;
};

/// Improves the `x` that the operator nearly maps to `c`, unless the steps fail to shrink. Returns
/// an estimate of its error, relative to its largest entry.
template <class T>
double refine_solution(const Equation<T>& equation, ReducedMatrix<T>& reduced,
                       const BasicMatrix<T>& c, BasicMatrix<T>& x, const Interrupt& interrupt);

/// Whether the entries, to their last digits, fix even the first digit of a typical solution.
template <class T>
bool is_determined(const Equation<T>& equation, ReducedMatrix<T>& reduced,
                   const Interrupt& interrupt);

}  // namespace polewright::detail
