/// \file
/// Pole placement: the gain K that gives A - B K the eigenvalues asked for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"
#include "polewright/region.hpp"

namespace polewright {

/// With one independent input the loop is unique, and `robust` and `deflation` run as
/// `implicit_shift`.
enum class Method : std::uint8_t {
    /// Implicit for one input. For more, robust if a diagonalizable loop exists, else deflation.
    automatic,
    implicit_shift,  ///< One input. Single shifts for real poles, double shifts for pairs.
    explicit_shift,  ///< One input. Real poles are subtracted from the diagonal; pairs as above.
    robust,          ///< Minimizes the conditioning of the closed loop's eigenvectors.
    deflation,       ///< Any multiplicity, with the shortest Jordan chains, in O(n^2) memory.
    datta,   ///< One input, by shifted solves in parallel. Poles distinct, and none of them A's.
    bru,     ///< The same for any poles, by Jordan chains.
    search,  ///< In a result: the search among gains, for outputs, a pattern or a region.
};

enum class Precision : std::uint8_t {
    automatic,         ///< Extended for one input up to order 64.
    double_precision,  ///< 53 bits.
    extended,          ///< One input. Double-double, about 106 bits; the gain is rounded once.
};

/// What the freedom that several inputs leave is spent on.
enum class Objective : std::uint8_t {
    /// A blend of the margins, the fragility and the size of the gain. With `Method::robust` or a
    /// `gain_weight` it is `conditioning`.
    automatic,
    conditioning,  ///< Of the eigenvectors, in the units given.
    fragility,     ///< See `polewright::fragility`. The closed loop does not depend on units.
    gain,          ///< The Frobenius norm of K.
    near_gain,     ///< In a result: `PlaceOptions::near_gain` was given.
    eigenvectors,  ///< In a result: `PlaceOptions::eigenvectors` was given.
    margin,        ///< The disk margin at the plant's input; see `Margins::disk`.
};

struct PlaceOptions {
    Method method = Method::automatic;
    Precision precision = Precision::automatic;
    /// Fill `Placement::diagnostics`. For a large system this costs more than the gain.
    bool check = true;
    /// With `check`, also find the closed loop's eigenvectors and their conditioning. That takes a
    /// full eigenvalue solve, which the check alone seldom needs.
    bool eigenvector_condition = true;
    /// Fill `Placement::sensitivity`.
    bool sensitivity = false;
    /// Which modes count as fixed, as in `ControllabilityOptions`.
    std::optional<double> tol;
    Interrupt interrupt;
    /// In [0, 1). The robust method minimizes condition^(1 - gain_weight) * |K|_F^gain_weight.
    double gain_weight = 0;
    /// Threads for `datta`, `bru` and `place_batch`; zero for one on each core. No result depends
    /// on it.
    Index workers = 0;
    /// For `datta` and `bru` in `place`: fill `Placement::basis` and `jordan_blocks`.
    bool basis = false;
    /// Whether time is discrete, so that poles near 1 are measured by their distance from it. If
    /// not given, it is for a request inside the closed unit disk with a pole of positive real
    /// part.
    std::optional<bool> discrete = std::nullopt;
    Objective objective = Objective::automatic;
    /// Instead of an objective: the gain to stay closest to, in the Frobenius norm. It is itself
    /// the answer if it places the poles. Not for partial placement.
    std::optional<Matrix> near_gain = std::nullopt;
    /// Instead of an objective: the eigenvectors to come nearest to, a column for each pole, with
    /// NaN where an entry is free. For an observer they are the left ones.
    std::optional<ComplexMatrix> eigenvectors = std::nullopt;
    /// In the shape of the gain: zero where the gain must be exactly zero. The gain is then found
    /// as by `place_output`, and can fail as there. Of the objectives only `near_gain` goes with
    /// it.
    std::optional<Matrix> pattern = std::nullopt;
    /// E in E x' = A x + B u, so that the poles are those of the pencil (A - B K, E). It may be
    /// singular in partial placement only.
    std::optional<Matrix> e = std::nullopt;
};

/// How the robust method's search ended.
struct Optimization {
    Index iterations = 0;
    double last_decrease = 0;  ///< Relative, in the last iteration.
};

/// What a gain achieves. Where LAPACK's eigenvalues of A - B K leave doubt, they are found again in
/// double-double, up to order 64.
struct Diagnostics {
    /// The achieved poles, in the order of the request.
    std::vector<Complex> poles;
    /// The largest distance from a requested pole, relative to its size. A pole at zero takes the
    /// size of the smallest other pole, or that of A if there is none. In discrete time the same
    /// goes for the distance from 1, if that is smaller.
    double pole_error = 0;
    /// |X|_F |X^-1|_F for eigenvectors X of unit length; infinite if they are dependent.
    std::optional<double> eigenvector_condition;
    /// Why the result is doubtful. Empty if it is not.
    std::string warning;
    /// X, one column for each of `poles`. Empty unless `eigenvector_condition` is there.
    ComplexMatrix eigenvectors;
};

struct JordanBlock {
    Complex pole;
    Index size = 0;
};

/// One strategy that ran. The words are for people to read, and a later release may change them.
struct TraceStep {
    std::string strategy;
    /// "returned" for the one whose gain is the answer; otherwise "rejected", "refused" or
    /// "failed". The gain of a smaller problem, whose steps come first, is "lifted".
    std::string outcome;
    std::string reason;
};

struct Placement {
    Matrix gain;  ///< One row for each input; for an observer, one column for each output.
    std::vector<Complex> requested_poles;
    std::vector<Complex> uncontrollable_poles;
    Method method = Method::automatic;           ///< The one that ran.
    Precision precision = Precision::automatic;  ///< The one that ran.
    std::optional<Diagnostics> diagnostics;
    /// The condition number of the bidiagonal system that the backward sweep solves.
    std::optional<double> sensitivity;
    std::optional<Optimization> optimization;
    /// What `place_partial` left in place. They follow the new poles in `requested_poles`.
    std::vector<Complex> kept_poles;
    /// T with (A - b K) T = T J. J has these blocks, each with its ones under the diagonal.
    ComplexMatrix basis;
    std::vector<JordanBlock> jordan_blocks;
    bool discrete = false;  ///< The time base on which the poles are measured.
    /// The one that ran; `automatic` if the closed loop is unique. Deflation counts as `gain`.
    Objective objective = Objective::automatic;
    /// For each column of `PlaceOptions::eigenvectors`, the sine of its angle with the achieved
    /// one, on the entries given. If those are all zero, their length in the unit eigenvector.
    std::vector<double> eigenvector_errors;
    /// With output feedback or a region: the achieved poles for which none was requested. They
    /// follow the request in `requested_poles`.
    std::vector<Complex> free_poles;
    /// With a region: the least distance of a pole from its edge.
    std::optional<double> margin;
    /// On a subspace Y: |Y' A - T Y' E| for the best T and orthonormal rows Y' E, over the size of
    /// T or of the request.
    std::optional<double> invariance_error;
    /// What was tried, in order, and why the gain won.
    std::vector<TraceStep> trace;
    /// For a set of plants: the one that the other members describe, and the poles of each.
    std::optional<Index> worst_plant = std::nullopt;
    std::vector<std::vector<Complex>> plant_poles;
    /// With `PlantSet::between`: whether every plant between is proved to be inside too.
    std::optional<bool> proved = std::nullopt;
};

/// Finds K such that the eigenvalues of A - B K are `poles`.
///
/// The list has one pole for each state, in any order, and holds the conjugate of each of them.
/// It may instead leave out all the poles that feedback cannot move.
/// For one input the method is that of Miminis, "Numerical algorithms for controllability and
/// eigenvalue allocation": orthogonal throughout, about 5 n^3 operations and 2 n^2 doubles of
/// memory.
///
/// \throws InputError for a bad argument.
/// \throws UncontrollableError if `poles` leaves out a pole that feedback cannot move.
/// \throws ResultOverflowError if the gain is too large for a double.
POLEWRIGHT_API Placement place(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                               const PlaceOptions& options = {});

/// Finds L such that the eigenvalues of A - L C are `poles`: `place` for the pair (A', C').
POLEWRIGHT_API Placement place_observer(MatrixView a, MatrixView c,
                                        const std::vector<Complex>& poles,
                                        const PlaceOptions& options = {});

/// Leaves the eigenvalues of A inside `keep` where they are, with their eigenvectors, and moves the
/// others to `poles`. Those on the edge move if `poles` has entries for them, the nearest to those
/// first. Throws as `place` does.
POLEWRIGHT_API Placement place_partial(MatrixView a, MatrixView b,
                                       const std::vector<Complex>& poles, const Region& keep,
                                       const PlaceOptions& options = {});

/// `place_partial` by what moves: the eigenvalues inside `move`, and their conjugates.
POLEWRIGHT_API Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                                      const Region& move, const PlaceOptions& options = {});

/// The same for the eigenvalues nearest to the rough values in `move`, one for each.
POLEWRIGHT_API Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                                      const std::vector<Complex>& move,
                                      const PlaceOptions& options = {});

/// Columns Y that span left eigenvectors, y' A = s y' E, with their products. For a conjugate pair
/// take the real and imaginary parts.
struct LeftSubspace {
    MatrixView basis;
    MatrixView a_product;  ///< A' Y.
    MatrixView e_product;  ///< E' Y, or Y again if there is no E.
};

/// Moves the modes of `space` to `poles`, one for each column, and leaves all others. A and E may
/// be of any kind, since only those products are needed. The diagnostics are those of the projected
/// pair, and warn if the subspace is not invariant. Throws as `place` does.
POLEWRIGHT_API Placement place_subspace(const LeftSubspace& space, MatrixView b,
                                        const std::vector<Complex>& poles,
                                        const PlaceOptions& options = {});

/// Compares the eigenvalues of A - B K with `poles`, for a gain from any source.
POLEWRIGHT_API Diagnostics diagnose(MatrixView a, MatrixView b, MatrixView gain,
                                    const std::vector<Complex>& poles,
                                    bool eigenvector_condition = true,
                                    std::optional<bool> discrete = std::nullopt);

/// How far relative errors in A, B and K move the poles of A - B K: the root-mean-square relative
/// shift of the worst pole, to first order, per unit of independent error in every entry.
///
/// It does not depend on units. A pole that `poles` repeats counts by the mean of its cluster, and
/// one at zero takes its size as in `Diagnostics::pole_error`. In discrete time it is that of
/// A - I and z - 1. For an observer, pass A', C' and L'.
POLEWRIGHT_API double fragility(MatrixView a, MatrixView b, MatrixView gain,
                                const std::vector<Complex>& poles,
                                std::optional<bool> discrete = std::nullopt);

/// The first row that gives the upper Hessenberg matrix `h` the eigenvalues `poles`: the thesis's
/// EVA. The present first row plays no part, and may be left out. Throws as `place` does.
POLEWRIGHT_API std::vector<double> assign_first_row(MatrixView h, const std::vector<Complex>& poles,
                                                    Precision precision = Precision::automatic,
                                                    const Interrupt& interrupt = {});

}  // namespace polewright
