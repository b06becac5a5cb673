// Pole placement: the gain K that gives A - B K the eigenvalues asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

enum class Method : std::uint8_t {
    automatic,
    implicit_shift,  ///< One input. Single shifts for real poles, double shifts for pairs.
    explicit_shift,  ///< One input. Real poles are subtracted from the diagonal; pairs as above.
};

enum class Precision : std::uint8_t {
    automatic,         ///< Extended for one input up to order 64.
    double_precision,  ///< 53 bits.
    extended,          ///< Double-double, about 106 bits. The gain is rounded once, at the end.
};

struct PlaceOptions {
    Method method = Method::automatic;
    Precision precision = Precision::automatic;
    /// Fill `Placement::diagnostics`. For a large system this costs more than the gain.
    bool check = true;
    /// With `check`, also find the conditioning of the closed loop's eigenvectors.
    bool eigenvector_condition = true;
    /// Fill `Placement::sensitivity`.
    bool sensitivity = false;
    /// Which modes count as fixed, as in `ControllabilityOptions`.
    std::optional<double> tol;
    Interrupt interrupt;
};

/// What a gain achieves, from the eigenvalues of A - B K formed and solved in double precision.
struct Diagnostics {
    /// The achieved poles, in the order of the request.
    std::vector<Complex> poles;
    /// The largest distance from a requested pole, relative to its size. A pole at zero takes the
    /// size of the smallest other pole, or that of A if there is none.
    double pole_error = 0;
    /// |X|_F |X^-1|_F for eigenvectors X of unit length; infinite if they are dependent.
    std::optional<double> eigenvector_condition;
    /// Why the result is doubtful. Empty if it is not.
    std::string warning;
};

struct Placement {
    Matrix gain;  ///< One row for each input.
    std::vector<Complex> requested_poles;
    std::vector<Complex> uncontrollable_poles;
    Method method = Method::automatic;           ///< The one that ran.
    Precision precision = Precision::automatic;  ///< The one that ran.
    std::optional<Diagnostics> diagnostics;
    /// The condition number of the bidiagonal system that the backward sweep solves.
    std::optional<double> sensitivity;
};

/// Finds K such that the eigenvalues of A - B K are `poles`.
///
/// `poles` has one entry for each state, in any order, and holds the conjugate of each of them.
/// The method is that of Miminis, "Numerical algorithms for controllability and eigenvalue
/// allocation": orthogonal throughout, about 5 n^3 operations and 2 n^2 doubles of memory.
///
/// \throws InputError for a bad argument.
/// \throws UncontrollableError if `poles` leaves out a pole that feedback cannot move.
/// \throws ResultOverflowError if the gain is too large for a double.
Placement place(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                const PlaceOptions& options = {});

/// Compares the eigenvalues of A - B K with `poles`, for a gain from any source.
Diagnostics diagnose(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles,
                     bool eigenvector_condition = true);

/// The first row that gives the upper Hessenberg matrix `h` the eigenvalues `poles`: the thesis's
/// EVA. The present first row plays no part, and may be left out. Throws as `place` does.
std::vector<double> assign_first_row(MatrixView h, const std::vector<Complex>& poles,
                                     Precision precision = Precision::automatic,
                                     const Interrupt& interrupt = {});

}  // namespace polewright
