/// \file
/// The system x' = A x + B u, y = C x + D u as a map from inputs to outputs: its least realization,
/// its zeros and its Gramians. All throw InputError for a bad argument.
#pragma once

#include <array>

#include "polewright/controllability.hpp"

namespace polewright {

/// With x = T z, the states z are in four parts: controllable and not observable, both, neither,
/// and observable and not controllable. In that order `a` is block upper triangular.
struct KalmanDecomposition {
    Matrix a;  ///< T^-1 A T.
    Matrix b;  ///< T^-1 B, which is zero in the last two parts.
    Matrix c;  ///< C T, which is zero in the first and the third.
    Matrix t;  ///< A permutation, if the zeros of A, B and C show every part.
    /// Those of each part; their numbers are the parts' orders.
    std::array<std::vector<Complex>, 4> poles;
    /// As in `Controllability`.
    double margin = 0;
    std::string warning;
};

/// The answers are those of `controllability` and `observability`.
POLEWRIGHT_API KalmanDecomposition kalman_decomposition(MatrixView a, MatrixView b, MatrixView c,
                                                        const ControllabilityOptions& options = {});

struct MinimalRealization {
    /// The given matrices if nothing is removed, and parts of them if their zeros show what is. D
    /// does not change.
    Matrix a;
    Matrix b;
    Matrix c;
    /// The modes removed. The second are those that are controllable.
    std::vector<Complex> uncontrollable_poles;
    std::vector<Complex> unobservable_poles;
    /// The largest relative change in an entry of the transfer matrix, near the poles.
    double response_error = 0;
    double margin = 0;
    /// Of a close call, a changed response, or a removed mode that is not stable.
    std::string warning;
};

POLEWRIGHT_API MinimalRealization minimal_realization(MatrixView a, MatrixView b, MatrixView c,
                                                      const ControllabilityOptions& options = {});

struct Zeros {
    /// With multiplicity, by their real and then their imaginary parts.
    std::vector<Complex> values;
    std::string warning;
};

/// The finite points at which the transfer matrix loses rank: the invariant zeros of the minimal
/// realization. It may have any shape and rank, and `d` may be empty. The system pencil is
/// balanced, and reduced by the steps of Emami-Naeini and Van Dooren ("Computation of zeros of
/// linear multivariable systems"), taken by elimination in double-double. It warns of a zero that
/// may be off by over 1e-6.
POLEWRIGHT_API Zeros transmission_zeros(MatrixView a, MatrixView b, MatrixView c, MatrixView d = {},
                                        const ControllabilityOptions& options = {});

struct GramianOptions {
    bool discrete = false;
    /// Give the lower triangular L with W = L L', which is found without forming W.
    bool factor = false;
    /// Integrate up to this time, or sum over this many steps. A need not then be stable.
    std::optional<double> horizon;
    Interrupt interrupt;
    /// A nonsingular E in E x' = A x + B u. W is then that of E^-1 A and E^-1 B, which are formed
    /// in double-double.
    std::optional<Matrix> e = std::nullopt;
};

struct Gramian {
    Matrix matrix;
    std::string warning;
};

/// W, the integral of exp(A t) B B' exp(A' t), or in discrete time the sum of A^k B B' A'^k. For
/// observability pass A' and C'. The method is Hammarling's ("Numerical solution of the stable,
/// non-negative definite Lyapunov equation"), blocked. It warns if fewer than seven digits are
/// sure.
///
/// \throws NoSolutionError if A is not stable and there is no horizon.
/// \throws ResultOverflowError
POLEWRIGHT_API Gramian gramian(MatrixView a, MatrixView b, const GramianOptions& options = {});

struct HankelValues {
    std::vector<double> values;  ///< Largest first.
    std::string warning;
};

/// From the factors of both Gramians. Throws as `gramian` does.
POLEWRIGHT_API HankelValues hankel_singular_values(MatrixView a, MatrixView b, MatrixView c,
                                                   bool discrete = false,
                                                   const Interrupt& interrupt = {});

}  // namespace polewright
