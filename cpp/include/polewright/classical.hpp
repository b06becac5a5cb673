/// \file
/// The controllability tests that Miminis's thesis examines, with the numbers that they decide on.
/// Each can give a wrong answer. They are for study; `controllability` is for work.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright::classical {

struct TestOptions {
    /// Round the matrices to float and find eigenvalues in float, as the thesis's machine did.
    bool single_precision = false;
    /// Relative. The default is a small multiple of the working precision.
    std::optional<double> tol;
    /// Picks the random gain of `feedback_test`.
    std::uint64_t seed = 0;
    Interrupt interrupt;
};

struct KrylovTest {
    bool is_controllable = true;
    Index rank = 0;
    Matrix matrix;
    std::vector<double> singular_values;
    double threshold = 0;
};

/// C2: the rank of [B, AB, ..., A^(n-1) B]. Fails when the powers of A differ much in size.
/// \throws ResultOverflowError if they overflow.
POLEWRIGHT_API KrylovTest krylov_test(MatrixView a, MatrixView b, const TestOptions& options = {});

struct HautusTest {
    bool is_controllable = true;
    std::vector<Complex> eigenvalues;
    std::vector<double> ratios;  ///< Smallest over largest singular value, for each eigenvalue.
    double threshold = 0;
};

/// C3: the rank of [A - zI, B] at each eigenvalue. Fails when those are ill conditioned.
POLEWRIGHT_API HautusTest hautus_test(MatrixView a, MatrixView b, const TestOptions& options = {});

struct FeedbackTest {
    bool is_controllable = true;
    Matrix gain;
    std::vector<Complex> open_loop_poles;
    std::vector<Complex> closed_loop_poles;
    double gap = 0;  ///< The least distance between the two lists.
    double threshold = 0;
};

/// C4: whether a random gain moves every eigenvalue. Fails when those are ill conditioned.
POLEWRIGHT_API FeedbackTest feedback_test(MatrixView a, MatrixView b,
                                          const TestOptions& options = {});

struct SearchOptions {
    /// The thesis's epsilon: a value of at most `tol` times the 2-norm of [A B] is a zero.
    double tol = 1e-8;
    Index max_evaluations = 100000;
    Interrupt interrupt;
};

struct RootSearch {
    bool is_controllable = true;
    std::vector<Complex> points;  ///< In the order visited. If there is a zero, it is the last.
    std::vector<double> values;   ///< The smallest singular value of [A - zI, B] at each.
    double threshold = 0;
    Index evaluations = 0;
};

/// Algorithm A: looks for a zero on the real axis, and so misses a fixed complex pair.
/// \throws ConvergenceError if `max_evaluations` do not settle it.
POLEWRIGHT_API RootSearch algorithm_a(MatrixView a, MatrixView b,
                                      const SearchOptions& options = {});

/// Algorithm B: the same walk, with the least value on the vertical line through each point.
POLEWRIGHT_API RootSearch algorithm_b(MatrixView a, MatrixView b,
                                      const SearchOptions& options = {});

}  // namespace polewright::classical
