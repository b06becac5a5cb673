#include "placement/reduce/subspace.hpp"
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/reduce/selection.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

/// With rows Y' E that are orthonormal: Y' A = `a` Y' E, and the gain is F Y' E.
struct Projection {
    Matrix a;
    Matrix b;
    Matrix states;  ///< E' Y.
    Matrix basis;   ///< Y.
    double residual = 0;
};

Projection project(const LeftSubspace& space, const Matrix& b) {
    const Index k = space.basis.cols();
    Projection result{{}, {}, Matrix(space.e_product), Matrix(space.basis)};
    Matrix pushed(space.a_product);
    for (Index j = 0; j < k; ++j) {
        const Index n = b.rows();
        const int exponent = normalize(Block(result.states).part(0, j, n, 1));
        for (Matrix* m : {&pushed, &result.basis})
            scale_binary(Block(*m).part(0, j, n, 1), -exponent);
    }
    Matrix back = lapack::orthonormalize(result.states);
    const double size = largest_entry(back);
    if (!lapack::invert(back) || size * largest_entry(back) * epsilon > 1e-2)
        throw InputError(
            "the columns of left_basis must be independent, and belong to finite poles");
    result.basis = lapack::product(result.basis, back);
    pushed = lapack::product(pushed, back);
    result.a = lapack::product(pushed.view().transposed(), result.states);
    result.b = lapack::product(result.basis.view().transposed(), b);
    require_in_range(side_by_side(result.a, result.b), "the projected pair");
    lapack::multiply(-1, result.states, result.a.view().transposed(), 1, pushed);
    result.residual = size_of(pushed);
    return result;
}

/// Modes that no input reaches by more than the errors of the basis go last, with exact zeros in B.
/// The decomposition would take those errors for inputs in small units.
void zero_noise(Projection& pair, const Matrix& b, double noise) {
    const Index k = pair.a.rows();
    const Index m = b.cols();
    Matrix turn(k, k);
    const std::vector<Complex> poles = lapack::schur(pair.a, turn);
    const Matrix vectors =
        lapack::product(pair.basis, lapack::schur_left_eigenvectors(pair.a, turn));
    const Matrix reach = lapack::product(vectors.view().transposed(), b);
    std::vector<double> levels(m);
    for (Index j = 0; j < m; ++j) levels[j] = noise * size_of(part(b, 0, j, b.rows(), 1));
    std::vector<int> is_reached(k);
    for (Index i = 0, width = 0; i < k; i += width) {
        width = poles[i].imag() == 0 ? 1 : 2;
        const double size = size_of(part(vectors, 0, i, b.rows(), width));
        for (Index j = 0; j < m; ++j) {
            if (largest_entry(part(reach, i, j, width, 1)) > levels[j] * size)
                is_reached[i] = is_reached[i + width - 1] = 1;
        }
    }
    const Index reached = lapack::reorder_schur(pair.a, turn, is_reached)
                              ? std::count(is_reached.begin(), is_reached.end(), 1)
                              : k;
    pair.b = lapack::product(turn.view().transposed(), pair.b);
    pair.states = lapack::product(pair.states, turn);
    pair.basis = lapack::product(pair.basis, turn);
    // The end of a Jordan chain can be reached although its eigenvector is not.
    for (Index j = 0; j < m; ++j) {
        for (const Index first : {Index{0}, reached}) {
            const Block tail = Block(pair.b).part(first, j, k - first, 1);
            if (largest_entry(tail) <=
                levels[j] * size_of(part(pair.basis, 0, first, b.rows(), k - first)))
                set_to_zero(tail);
        }
    }
}

}  // namespace

OnSubspace on_subspace(const LeftSubspace& space, const Problem& problem, MatrixView units) {
    const Matrix inputs(problem.b);
    Projection pair = project(space, inputs);
    double size = size_of(pair.a);
    for (const Complex pole : problem.poles) size = std::max(size, rough_size(pole));
    OnSubspace result;
    result.error = pair.residual == 0 ? 0 : std::min(pair.residual / size, 1e300);

    // The projected pair is known no better than the subspace is invariant.
    Problem& projected = result.reduction.problem.emplace(problem);
    const double tol = problem.options.tol.value_or(std::clamp(10 * result.error, 1e-12, 1e-9));
    projected.options.tol = tol;
    projected.options.e.reset();
    projected.selection.uncertainty = 10 * pair.residual;
    const Index k = pair.a.rows();
    if (k > 0) zero_noise(pair, inputs, tol / 10);
    ProjectedPair part{std::move(pair.a), std::move(pair.b),
                       Matrix(pair.states.view().transposed())};
    for (Index i = 0; i < units.rows(); ++i) {
        for (Index j = 0; j < k; ++j) part.left(j, i) /= units(i, 0);
    }
    // The norm of the gain is to be the user's, unless that would cost over five digits.
    if (k > 0 && units.rows() > 0 && inputs.cols() > 1) {
        const int exponent = orthonormalize_states(part, part.left, 1e5).value_or(0);
        for (Matrix* m : {&part.b, &part.left}) scale_binary(*m, -exponent);
    }
    result.reduction.a = std::move(part.a);
    result.reduction.b = std::move(part.b);
    result.reduction.map = [left = std::move(part.left)](MatrixView gain) {
        return lapack::product(gain, left);
    };
    return result;
}

OnSubspace on_deflating_subspace(const Problem& problem) {
    const MatrixView e = problem.e().value_or(MatrixView());
    const BalancedPencil plant(problem.a, e, problem.poles);
    FinitePart finite = finite_part(plant.a, plant.e, problem.options.interrupt);
    lapack::PencilSchur form(std::move(finite.a), std::move(finite.e));
    std::vector<Complex> own = form.values;
    require_in_range(own, "a pole of A");
    for (Complex& pole : own) pole += plant.center;
    double rate = infinity;
    for (const Complex pole : problem.poles)
        rate = pole == plant.center ? rate : std::min(rate, std::abs(pole - plant.center));

    ModeSet kept =
        may_move(own, problem.selection, plant.center, rate < infinity ? rate : plant.rate);
    std::vector<Complex> others;
    for (Index k = 0; k < length(own); ++k) {
        kept[k] = 1 - kept[k];
        if (kept[k] != 0) others.push_back(own[k]);
    }
    if (!form.reorder(kept))
        throw ConvergenceError(
            "poles of A that move are too close to some that stay to be separated");
    const MatrixView moving =
        part(form.q, 0, length(others), length(own), length(own) - length(others));
    const Matrix basis = lapack::product(finite.left, moving);

    // In balanced units, where the errors of the basis are alike in all its entries.
    Problem balanced = problem;
    const Matrix b = in_units(problem.b, plant.units.rows, {});
    require_in_range(b, "B, beside A and E,");
    balanced.b = b;
    Matrix units(b.rows(), 1);
    for (Index i = 0; i < b.rows(); ++i) units(i, 0) = scale_binary(1.0, plant.units.columns[i]);
    OnSubspace result =
        on_subspace({basis, lapack::product(plant.units.of(problem.a).view().transposed(), basis),
                     lapack::product(plant.e.view().transposed(), basis)},
                    balanced, units);
    result.others = std::move(others);
    return result;
}

}  // namespace polewright::detail
