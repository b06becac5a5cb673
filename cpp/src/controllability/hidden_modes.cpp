// A mode is fixed when its left eigenvector is orthogonal to B. Feedback keeps such modes, with
// their eigenvectors, and moves all others, so the test is made on a randomly closed loop. There a
// fixed eigenvalue is no longer repeated by a movable one, nor ill conditioned on account of them.
#include "controllability/hidden_modes.hpp"

#include "controllability/stepped_pencil.hpp"
#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Rounding has not been seen to turn an eigenvector this far towards B.
constexpr double suspect_below = 1e-5;

/// The least value of the pencil's smallest singular value that Newton's steps find within `radius`
/// of `start`. They undo the error of a computed eigenvalue, which is what defeats Hautus's test.
double polish(const SteppedPencil& pencil, Complex start, double radius, double good_enough) {
    constexpr int most_steps = 8;
    Sample best = pencil.sample(start);
    for (int step = 0; step < most_steps && best.value > good_enough && best.gradient != 0.0;
         ++step) {
        const Complex next = best.point - (best.value / std::conj(best.gradient));
        if (!(std::abs(next - start) <= radius)) break;
        const Sample trial = pencil.sample(next);
        if (trial.value > 0.5 * best.value) return std::min(trial.value, best.value);
        best = trial;
    }
    return best.value;
}

double distance_to_others(const std::vector<Complex>& values, Index k) {
    double nearest = infinity;
    for (Index i = 0; i < length(values); ++i) {
        if (i != k) nearest = std::min(nearest, std::abs(values[i] - values[k]));
    }
    return nearest;
}

}  // namespace

ModeSplit find_hidden_modes(MatrixView a, MatrixView b, PairNorms norms, RankDecisions& decisions,
                            const Interrupt& interrupt) {
    const Index n = a.rows();
    ModeSplit split{Matrix(n, n), n, false};
    if (n <= 1 || norms.a == 0) return split;

    // A witness is a left singular vector of [A - zI, B], with B at the norm of A.
    Matrix closed(a);
    double mean = 0;
    for (Index i = 0; i < n; ++i) mean += a(i, i) / static_cast<double>(n);
    add_to_diagonal(closed, -mean);
    Matrix input(b);
    multiply_entries<double>(input, norms.a / norms.b);
    const SteppedPencil pencil(closed, input);

    // The feedback is as large as the dynamics, and moves what it can by far more than the
    // tolerance. An eigenvector is then uncertain by the tolerance over that size.
    const double tol = std::max(decisions.tol(), epsilon);
    const double size = std::max(frobenius_norm(closed), std::min(1e4 * tol, 1.0) * norms.a);
    const double uncertainty = 100 * tol * norms.a / size;
    lapack::multiply(size / norms.a / std::sqrt(static_cast<double>(n)), input,
                     uniform_matrix(b.cols(), n, 0), 1, closed);
    const std::vector<Complex> values = lapack::schur(closed, split.basis);
    if (interrupt) interrupt();
    Matrix left = lapack::schur_left_eigenvectors(closed, split.basis);
    Matrix reach = lapack::product(input.view().transposed(), left);

    const double beyond_doubt = decisions.tol() * norms.a / 20;
    std::vector<int> movable(n, 1);
    for (Index k = 0, width = 0; k < n; k += width) {
        width = values[k].imag() == 0 ? 1 : 2;
        // To a small factor this bounds the smallest singular value of [A - zI, B] from above.
        double residual = frobenius_norm(Block(reach).part(0, k, b.cols(), width)) /
                          frobenius_norm(Block(left).part(0, k, n, width));
        if (residual > std::max(suspect_below, uncertainty) * norms.a) continue;
        if (residual > beyond_doubt) {
            residual = polish(pencil, values[k], distance_to_others(values, k) / 2, beyond_doubt);
            if (interrupt) interrupt();
        }
        if (!decisions.is_zero(residual, norms.a)) continue;
        std::fill_n(movable.begin() + k, width, 0);
        split.movable -= width;
    }
    if (split.movable == n) return split;

    const bool ordered = lapack::reorder_schur(closed, split.basis, movable);
    const MatrixView tail = part(split.basis, 0, split.movable, n, n - split.movable);
    Matrix leak = lapack::product(tail.transposed(), input);
    split.failed = !ordered || frobenius_norm(leak) > std::max(1e-8, uncertainty) * norms.a;
    return split;
}

}  // namespace polewright::detail
