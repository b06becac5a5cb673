// What the rest of the library sees of the inner loops. build.cpp is compiled once for each
// instruction set and must share no code with other files, so this header holds only plain data.
#pragma once

#include <cstddef>

namespace polewright::kernels {

using Index = std::ptrdiff_t;

/// The widest vector of any build, in doubles. Arrays are padded to a multiple of it.
constexpr Index max_lanes = 8;
/// How many sweeps travel up the matrix together.
constexpr Index chain_sweeps = 32;
/// How many rows a chain climbs before its rotations reach the rest of the matrix.
constexpr Index chain_stride = 56;
/// The same two sizes for the links into which a chain is cut inside its window.
constexpr Index link_sweeps = 8;
constexpr Index link_stride = 8;
/// Up to this order the matrix is swept in one piece.
constexpr Index unblocked_order = 64;
/// Zero columns that must follow a matrix above `unblocked_order`, so that waves need no edge case.
constexpr Index spare_columns = chain_sweeps + max_lanes;
/// Entries of scratch that a blocked sweep needs: a window's rotations, scales and one panel.
constexpr Index sweep_scratch =
    (2 * chain_sweeps * chain_stride) + (34 * (chain_sweeps + chain_stride + (2 * max_lanes)));

/// Numbers in one plane (double) or two (double-double). `low` is null in double.
struct Array {
    double* high;
    double* low;
};

/// Called between blocks of work. It may throw; kernels own nothing that would leak.
struct Poll {
    void (*call)(const void* context);
    const void* context;
};

/// [b A] by columns, with `matrix` at A(0, 0). Rows from `order` to `stride` are zero. Once reduced
/// it holds [beta e1, H], with the reflectors under the subdiagonal as LAPACK lays them out.
struct SystemMatrix {
    Array matrix;
    Array tau;
    Index order;
    Index stride;
};

/// A real pole (imag == 0) or a conjugate pair (imag > 0).
struct Shift {
    double real;
    double imag;
};

struct Sweep {
    SystemMatrix system;  ///< Reduced.
    const Shift* shifts;  ///< One pole for each state.
    Index shift_count;
    bool explicit_shifts;
    Array rotations;  ///< The stack: order * (order - 1) entries.
    Array gain;       ///< One entry a state, zero at the start, padded to `system.stride`.
    double* sines;    ///< One a state: the diagonal of the thesis's bidiagonal system.
    Array scratch;    ///< `sweep_scratch` entries if blocked, and at least 2 * stride.
    Poll poll;
};

/// [input_scale B, A - pole] with B upper triangular, and `inputs` diagonals under that of A.
struct NullSpace {
    const double* a;
    const double* b;
    Index stride;
    Index order;
    Index inputs;
    Shift pole;
    double input_scale;
    double* columns;     ///< Scratch: max_lanes columns of inputs + order entries, padded.
    double* window;      ///< Scratch: 2 * inputs such columns.
    double* reflectors;  ///< Out, complex: inputs + 1 entries for each row.
    double* input_part;  ///< Out, complex: the first `inputs` rows of the null vectors.
};

/// A Jordan chain of one pole: (H - pole) t_1 = u_1 beta e1, then (H - pole) t_k = u_k beta e1 +
/// t_(k-1). t_1 ends in one and the others in zero, which makes each a back-substitution whatever
/// the pole.
struct Chain {
    SystemMatrix system;  ///< Reduced.
    Shift pole;
    Index length;
    /// Out: a column (u_k, t_k) of `system.stride` entries for each member, or two for a pair. The
    /// member is 2^exponent times that, and the t of each column has its largest entry near 1.
    Array columns;
    int* exponents;
    Array scratch;  ///< 2 * stride entries.
    Poll poll;
};

/// A loop of at most `unblocked_order` states, in double-double.
struct LoopPolynomial {
    SystemMatrix system;       ///< Reduced.
    Array gain;                ///< In those states.
    const double* changes[2];  ///< What rounding the gain otherwise might do to the first row.
};

struct PolynomialValue {
    Shift point;
    /// Out: minus the polynomial over the product of the links, and how far rounding may change
    /// that.
    Shift value;
    double rounding;
};

/// Up to this order a single-input system fits in one lane of a vector.
constexpr Index largest_lane_order = 12;

struct LaneRequest {
    Index shift_count;
    Shift shifts[largest_lane_order];  ///< Pairs first.
    /// For the check: the size of each, and how far it may be missed.
    double scales[largest_lane_order];
    double allowed[largest_lane_order];
    /// The check does not settle if A has much larger entries.
    double fastest_plant;
};

struct LaneMember {
    const double* a;
    Index row_stride;
    Index col_stride;
    const double* b;
    Index b_stride;
    const LaneRequest* request;
    double* gain;  ///< Out, or in if the job only checks.
    Shift* poles;  ///< Out, for a lone member, unless null: what each shift has become.
    double pole_error;
    bool is_placed;   ///< Out: nothing was unusual, and the gain stands.
    bool is_settled;  ///< Out: so does the check.
};

struct LaneJob {
    Index order;
    bool extended;
    bool finds_gain;
    bool checks;
    double weak;  ///< A link this weak, or a gain as large as its inverse, is unusual.
};

/// Up to this order the kernels invert and multiply faster than LAPACK.
constexpr Index largest_small_order = 128;

/// C <- factor A B. The columns of A and C are `stride` apart.
struct SmallProduct {
    double factor;
    const double* a;
    const double* b;
    double* c;
    Index rows;
    Index inner;
    Index cols;
    Index stride;
    Index b_row_stride;
    Index b_col_stride;
};

struct Routines {
    /// Householder reduction to controller Hessenberg form. `scratch` has 2 * stride entries.
    void (*reduce)(const SystemMatrix& system, Array scratch, Poll poll);
    /// Deflates every shift, filling the rotation stack and one gain entry for each pole.
    void (*sweep_forward)(const Sweep& sweep);
    /// Unwinds the stack. The gain in Hessenberg coordinates is `sweep.gain` * 2^(the result).
    int (*sweep_backward)(const Sweep& sweep);
    /// x <- Q x.
    void (*apply_reflectors)(const SystemMatrix& system, Array x, Array scratch);
    /// Returns |u_1| over the sum of the sizes of its terms: near zero if the pole is one of H's.
    double (*solve_chain)(const Chain& chain);
    /// Solves g' t = u for the `order` columns (u, t) that chains gave, destroying them.
    void (*solve_for_gain)(Array columns, Index order, Index stride, Array gain, Poll poll);
};

struct Build {
    Routines plain;
    Routines extended;
    /// Returns the least pivot of the RQ factorization.
    double (*sweep_null_space)(const NullSpace& job);
    /// Forms `count` null vectors, of inputs + order entries, from their coefficients. All is
    /// complex.
    /// `scratch` has 2 * inputs * max_lanes doubles.
    void (*combine_null_vectors)(const double* reflectors, Index order, Index inputs,
                                 const double* coefficients, Index count, double* vectors,
                                 double* scratch);
    /// A <- P A if `from_left`, else A <- A P'. P turns neighbours i and i + 1 by [c s; -s c], the
    /// last first.
    void (*rotate_neighbours)(bool from_left, const double* cosines, const double* sines, double* a,
                              Index rows, Index cols, Index stride);
    /// y <- y + sign * A x in double-double, for an A of `count` columns that fill their stride.
    void (*add_extended_product)(double sign, Array a, Index stride, Index count, Array x, Array y);
    /// Of the H of a reduced system in double-double, which is destroyed. False if it fails.
    bool (*extended_eigenvalues)(const SystemMatrix& system, Shift* values, Poll poll);
    /// For members whose requests have the same number of pairs. It uses 64 kB of stack.
    void (*place_in_lanes)(const LaneJob& job, LaneMember* members, Index count);
    void (*multiply_small)(const SmallProduct& job);
    /// products <- A' x.
    void (*dot_columns)(const double* a, Index rows, Index cols, Index stride, const double* x,
                        double* products);
    /// False if `a` is exactly singular.
    bool (*invert_small)(double* a, Index order, Index stride);
    double (*dot_lists)(const double* x, const double* y, Index count);
    /// z <- y + factor * x.
    void (*add_lists)(const double* y, double factor, const double* x, double* z, Index count);
    /// x <- Q' x in double-double.
    void (*undo_reflectors)(const SystemMatrix& system, Array x, Array scratch);
    void (*evaluate_polynomial)(const LoopPolynomial& job, PolynomialValue* values, Index count);
    /// A <- H A if `from_left`, else A <- A H, for H = I - tau v v'.
    void (*reflect_small)(bool from_left, const double* v, double tau, double* a, Index rows,
                          Index cols, Index stride);
};

extern const Build baseline;
extern const Build avx2;
extern const Build avx512;

}  // namespace polewright::kernels
