/// \file
/// Lyapunov, Stein and Sylvester equations, real or complex.
///
/// Each is reduced to Schur form and solved by recursive blocking (Jonsson and Kagstrom, "Recursive
/// blocked algorithms for solving triangular systems"): backward stable, O(n^3) operations and
/// O(n^2) memory. Coefficients whose imaginary parts are zero stay in real arithmetic.
///
/// All throw InputError for a bad argument, SingularEquationError if the solution is not unique,
/// and ResultOverflowError if it is too large for a double.
#pragma once

#include <string>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

struct EquationOptions {
    Interrupt interrupt;
};

template <class T>
struct Solution {
    BasicMatrix<T> x;
    /// An estimate of how much the equation magnifies relative errors.
    double condition = 1;
    /// Why the solution is doubtful. Empty if it is not.
    std::string warning;
};

/// A X + X A^H + Q = 0. If Q is Hermitian to rounding, X is exactly Hermitian.
POLEWRIGHT_API Solution<double> solve_lyapunov(MatrixView a, MatrixView q,
                                               const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_lyapunov(ComplexMatrixView a, ComplexMatrixView q,
                                                const EquationOptions& options = {});

/// A X A^H - X + Q = 0. If Q is Hermitian to rounding, X is exactly Hermitian.
POLEWRIGHT_API Solution<double> solve_stein(MatrixView a, MatrixView q,
                                            const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_stein(ComplexMatrixView a, ComplexMatrixView q,
                                             const EquationOptions& options = {});

/// A X E^H + E X A^H + Q = 0, through the generalized Schur form. E must be regular.
POLEWRIGHT_API Solution<double> solve_generalized_lyapunov(MatrixView a, MatrixView e, MatrixView q,
                                                           const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_generalized_lyapunov(ComplexMatrixView a,
                                                            ComplexMatrixView e,
                                                            ComplexMatrixView q,
                                                            const EquationOptions& options = {});

/// A X A^H - E X E^H + Q = 0. One of A and E may be singular.
POLEWRIGHT_API Solution<double> solve_generalized_stein(MatrixView a, MatrixView e, MatrixView q,
                                                        const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_generalized_stein(ComplexMatrixView a, ComplexMatrixView e,
                                                         ComplexMatrixView q,
                                                         const EquationOptions& options = {});

/// A X + X B = C.
POLEWRIGHT_API Solution<double> solve_sylvester(MatrixView a, MatrixView b, MatrixView c,
                                                const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_sylvester(ComplexMatrixView a, ComplexMatrixView b,
                                                 ComplexMatrixView c,
                                                 const EquationOptions& options = {});

/// A X B - X + C = 0.
POLEWRIGHT_API Solution<double> solve_discrete_sylvester(MatrixView a, MatrixView b, MatrixView c,
                                                         const EquationOptions& options = {});
POLEWRIGHT_API Solution<Complex> solve_discrete_sylvester(ComplexMatrixView a, ComplexMatrixView b,
                                                          ComplexMatrixView c,
                                                          const EquationOptions& options = {});

}  // namespace polewright
