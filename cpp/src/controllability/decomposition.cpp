#include "controllability/decomposition.hpp"

#include "controllability/hidden_modes.hpp"
#include "controllability/steadiness.hpp"
#include "controllability/witness.hpp"
#include "core/entries.hpp"
#include "core/rounding.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/paths.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// A pair that loses states step by step, and the basis in which it is written.
class Remainder {
public:
    Matrix a;
    Matrix b;
    std::vector<Index> block_sizes;

    Remainder(Matrix whole_a, Matrix whole_b) : a(std::move(whole_a)), b(std::move(whole_b)) {}

    /// After the first `reduce`, whose reflectors are multiplied out only if it is asked for.
    Matrix& basis() {
        if (tau_) lapack::form_q(basis_, length(*tau_), tau_->data());
        tau_.reset();
        return basis_;
    }

    void reduce(PairNorms norms, RankDecisions& decisions, const Interrupt& interrupt) {
        const bool is_first = basis_.rows() == 0;
        Staircase form = reduce_to_staircase(std::move(a), std::move(b), norms, decisions,
                                             interrupt, is_first ? &tau_.emplace() : nullptr);
        if (is_first) {
            basis_ = std::move(form.q);
        } else {
            turn(form.q);
        }
        a = std::move(form.a);
        if (form.dimension < a.rows()) a = Matrix(part(a, 0, 0, form.dimension, form.dimension));
        b = Matrix(part(form.b, 0, 0, form.dimension, form.b.cols()));
        block_sizes = form.block_sizes;
    }

    void split_off(const ModeSplit& split) {
        turn(split.basis);
        const MatrixView kept = part(split.basis, 0, 0, a.rows(), split.movable);
        b = lapack::product(kept.transposed(), b);
        a = lapack::product(kept.transposed(), lapack::product(a, kept));
    }

private:
    void turn(MatrixView q) {
        const Block leading = Block(basis()).part(0, 0, basis_.rows(), q.rows());
        copy(lapack::product(leading, q), leading);
    }

    Matrix basis_;
    std::optional<std::vector<double>> tau_;
};

/// Returns the margin.
double remove_fixed_modes(Remainder& pair, double tol, const Interrupt& interrupt) {
    const PairNorms norms{frobenius_norm(pair.a), frobenius_norm(pair.b)};
    // The center counts in the norm, since the entries were rounded beside it, but need not add
    // rounding of its own.
    const double center = dominant_diagonal(pair.a);
    add_to_diagonal(pair.a, -center);

    // The staircase magnifies rounding, so at first it settles only what is beyond doubt.
    RankDecisions clear_cases(tol / 100);
    pair.reduce(norms, clear_cases, interrupt);

    RankDecisions decisions(tol);
    const ModeSplit split = is_steady(pair.a, pair.b, pair.block_sizes, norms, tol, interrupt)
                                ? ModeSplit{Matrix(), pair.a.rows(), false}
                                : find_hidden_modes(pair.a, pair.b, norms, decisions, interrupt);
    const bool found = !split.failed && split.movable < pair.a.rows();
    if (found) pair.split_off(split);
    if (found || clear_cases.smallest_kept() <= tol) {
        pair.reduce(norms, decisions, interrupt);
    } else {
        decisions.include(clear_cases);
    }
    add_to_diagonal(pair.a, center);
    return split.failed ? 1 : decisions.margin();
}

double largest_uncertainty(const Decomposition& parts) {
    double largest = 0;
    for (const auto& pole : parts.uncertain_poles) largest = std::max(largest, pole.second);
    return largest;
}

/// Rounding the entries is a small change in any units. So a pair that is clearly controllable in
/// some units is controllable, and of two equal decompositions the one with the surer poles is
/// better.
bool is_better(const Decomposition& second, const Decomposition& first) {
    if (second.margin < std::min(first.margin, least_safe_margin)) return false;
    if (second.block_sizes != first.block_sizes) return second.dimension() > first.dimension();
    return first.margin < least_safe_margin
               ? second.margin > first.margin
               : largest_uncertainty(second) < largest_uncertainty(first) / 4;
}

}  // namespace

Decomposition decompose_once(MatrixView a, MatrixView b, std::optional<double> tol,
                             Balancing balancing, const Interrupt& interrupt, Wanted wanted) {
    const Index n = a.rows();
    Decomposition result;
    result.tol = tol.value_or(default_tolerance(n));

    // States that no path reaches are fixed whatever the entries are, and are kept out of rounding.
    const auto [reached, cut_off] = follow_paths(a, b);
    result.reached = reached;
    const Index r = length(reached);
    Remainder pair(submatrix(a, reached, reached), submatrix(b, reached, first_indices(b.cols())));

    const Scaling scaling = balance(pair.a, pair.b, {}, interrupt, balancing);
    Matrix balanced = pair.a;
    result.margin = remove_fixed_modes(pair, result.tol, interrupt);
    if (wanted == Wanted::fixed_poles && pair.a.rows() == n) {
        result.a = std::move(pair.a);
        result.block_sizes = std::move(pair.block_sizes);
        return result;
    }
    const Matrix& basis = pair.basis();

    // With the least exponent for the cut-off states, their links to the others cannot overflow.
    const int least = r == 0 ? 0 : *std::min_element(scaling.states.begin(), scaling.states.end());
    result.scaling = {std::vector<int>(n, least), scaling.inputs, scaling.time};
    result.basis = Matrix(n, n);
    Matrix links(r, n - r);
    for (Index i = 0; i < r; ++i) {
        result.scaling.states[reached[i]] = scaling.states[i];
        for (Index k = 0; k < r; ++k) result.basis(reached[k], i) = basis(k, i);
        for (Index j = 0; j < n - r; ++j) {
            links(i, j) = std::ldexp(a(reached[i], cut_off[j]), least - scaling.states[i]);
        }
    }

    const Index hidden = r - pair.a.rows();
    const MatrixView tail = part(basis, 0, r - hidden, r, hidden);
    result.fixed = Matrix(hidden + n - r, hidden + n - r);
    const Block fixed = result.fixed;
    lapack::multiply(1, tail.transposed(), lapack::product(balanced, tail), 0,
                     fixed.part(0, 0, hidden, hidden));
    // The split is exact for a change in A as large as the block that it drops.
    Matrix dropped = lapack::product(lapack::product(tail.transposed(), balanced),
                                     part(basis, 0, 0, r, r - hidden));
    const double noise = 4 * std::max(frobenius_norm(dropped), epsilon * frobenius_norm(balanced));
    result.uncertain_poles = try_noise(fixed.part(0, 0, hidden, hidden), noise, scaling.time);
    scale_binary(fixed.part(0, 0, hidden, hidden), scaling.time);
    lapack::multiply(1, tail.transposed(), links, 0, fixed.part(0, hidden, hidden, n - r));
    copy(submatrix(a, cut_off, cut_off), fixed.part(hidden, hidden, n - r, n - r));
    for (Index j = 0; j < n - r; ++j) result.basis(cut_off[j], r + j) = 1;
    require_in_range(fixed, "the part of A that feedback cannot move");
    result.fixed_norm = balanced_norm(fixed.part(hidden, hidden, n - r, n - r), interrupt);
    if (hidden > 0) {
        result.fixed_norm = std::clamp(std::ldexp(frobenius_norm(balanced), scaling.time),
                                       result.fixed_norm, 0x1p1023);
    }
    result.a = std::move(pair.a);
    result.b = std::move(pair.b);
    result.block_sizes = std::move(pair.block_sizes);
    return result;
}

Decomposition decompose(MatrixView a, MatrixView b, std::optional<double> tol,
                        const Interrupt& interrupt, Wanted wanted) {
    Decomposition best = decompose_once(a, b, tol, Balancing::firm, interrupt, wanted);
    if (best.is_structural() && best.margin >= least_safe_margin) return best;
    Decomposition other = decompose_once(a, b, tol, Balancing::light, interrupt);
    if (is_better(other, best)) best = std::move(other);
    if (best.is_structural() || Witnesses(a, b, best).pass(best.tol)) return best;

    // A witness that fails against the matrices as given leaves the last word to them.
    other = decompose_once(a, b, tol, Balancing::none, interrupt);
    return other.dimension() > best.dimension() ? other : best;
}

std::vector<Complex> Decomposition::fixed_poles(Block vectors) const {
    Matrix scratch(fixed.view().transposed());
    std::vector<Complex> poles = lapack::eigenvalues(scratch, vectors);
    require_in_range(poles, "a pole of A");
    return poles;
}

double Decomposition::uncertainty(Complex pole) const {
    // An entry of the diagonal that the zeros of A set apart is a pole, however small.
    for (Index i = 0; is_structural() && i < fixed.rows(); ++i) {
        if (pole == fixed(i, i)) return 0;
    }
    return std::max(16 * epsilon * fixed_norm, uncertainty_of(pole, uncertain_poles));
}

std::vector<Complex> Decomposition::rounded_fixed_poles() const {
    std::vector<Complex> poles = fixed_poles();
    for (Complex& pole : poles) pole = without_rounding(pole, uncertainty(pole));
    return poles;
}

std::vector<Complex> Decomposition::cut_off_poles() const {
    const Index hidden = length(reached) - dimension();
    Matrix block(part(fixed, hidden, hidden, fixed.rows() - hidden, fixed.rows() - hidden));
    return lapack::eigenvalues(block);
}

bool rests_on_rounding(MatrixView a, MatrixView b) {
    return follow_paths(a, b, 4 * epsilon).reached != follow_paths(a, b).reached;
}

bool reaches_more_than(Index count, MatrixView a, MatrixView b, double tol) {
    const Index n = a.rows();
    Matrix scaled(a);
    Matrix next(b);
    balance(scaled, next, {}, {});
    const double norm = norm_bound(Block(scaled));
    next = lapack::product(next, uniform_matrix(b.cols(), 1, 0));
    Matrix basis(n, count + 1);
    // A short step magnifies the errors of the last, until they could pass for a new direction.
    double error = tol;
    for (Index k = 0; k <= count; ++k) {
        for (int pass = 0; pass < 2; ++pass)
            lapack::multiply(-1, basis, lapack::product(basis.view().transposed(), next), 1, next);
        const double size = frobenius_norm(next);
        error *= (k == 0 ? 1 : 2 * norm) / size;
        if (!(error < 0.01)) return false;
        add_multiple(1 / size, next, Block(basis).part(0, k, n, 1));
        next = lapack::product(scaled, part(basis, 0, k, n, 1));
    }
    return true;
}

}  // namespace polewright::detail
