// Splits a pair into the part that feedback moves and the part that it cannot. This is the one
// decomposition behind `controllability`, `observability` and the refusals of `place`.
#pragma once

#include "controllability/uncertainty.hpp"
#include "reduction/balance.hpp"
#include "reduction/staircase.hpp"

namespace polewright::detail {

constexpr double least_safe_margin = 10;

inline double default_tolerance(Index order) { return 100 * static_cast<double>(order) * epsilon; }

/// A link this weak, or a gain as large as its inverse, is cause to ask for the decomposition.
inline double suspicion_threshold(std::optional<double> tol) {
    return std::max(1e-7, 100 * tol.value_or(0));
}

struct Decomposition {
    /// The states to which the nonzero entries give the inputs a path.
    std::vector<Index> reached;
    Scaling scaling;
    /// Orthogonal, in balanced units. Its first `dimension()` columns span what the inputs reach.
    Matrix basis;
    /// The balanced pair on those columns, in staircase form.
    Matrix a;
    Matrix b;
    std::vector<Index> block_sizes;
    /// A on the other columns, in the user's unit of time, and the size that its rounding is of.
    Matrix fixed;
    double fixed_norm = 0;
    /// For each pole that the reduction split off, that pole and how far rounding may have moved
    /// it.
    UncertainPoles uncertain_poles;
    double tol = 0;
    double margin = infinity;

    Index dimension() const { return a.rows(); }
    /// Whether zeros in the matrices account for every fixed mode, so that `fixed` is a part of A.
    bool is_structural() const { return dimension() == length(reached); }
    std::vector<Index> indices() const { return indices_of_staircase(block_sizes); }
    /// `vectors`, if not empty, gets the left eigenvectors of `fixed`, as LAPACK stores them.
    std::vector<Complex> fixed_poles(Block vectors = {}) const;
    /// With zero for each real or imaginary part that only rounding tells from it.
    std::vector<Complex> rounded_fixed_poles() const;
    /// How far rounding may have moved a fixed pole.
    double uncertainty(Complex pole) const;
    /// Those of them that belong to the states that no path reaches.
    std::vector<Complex> cut_off_poles() const;
};

/// With `fixed_poles`, a controllable pair has only its dimension, its indices and the margin.
enum class Wanted : std::uint8_t { everything, fixed_poles };

Decomposition decompose(MatrixView a, MatrixView b, std::optional<double> tol,
                        const Interrupt& interrupt, Wanted wanted = Wanted::everything);

/// Under one balancing only. `Balancing::none` is for a pair whose errors are small only beside its
/// norm, which balancing would take for structure.
Decomposition decompose_once(MatrixView a, MatrixView b, std::optional<double> tol,
                             Balancing balancing, const Interrupt& interrupt,
                             Wanted wanted = Wanted::everything);

/// Whether some state is reached only through entries that look like rounding errors. Balancing
/// takes those for bad units, and cannot know better.
bool rests_on_rounding(MatrixView a, MatrixView b);

/// Whether the inputs reach more than `count` directions beyond doubt, by Arnoldi's method. It
/// takes O(count n^2) operations, where the decomposition takes O(n^3).
bool reaches_more_than(Index count, MatrixView a, MatrixView b, double tol);

}  // namespace polewright::detail
