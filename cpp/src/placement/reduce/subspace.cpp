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
    std::vector<double> tau(k);
    lapack::factor_qr(result.states, tau.data());
    Matrix back(k, k);
    for (Index j = 0; j < k; ++j) std::copy_n(&result.states(0, j), j + 1, &back(0, j));
    const double size = largest_entry(back);
    if (!lapack::invert(back) || size * largest_entry(back) * epsilon > 1e-2)
        throw InputError(
            "the columns of left_basis must be independent, and belong to finite poles");
    lapack::form_q(result.states, k, tau.data());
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

OnSubspace on_subspace(const LeftSubspace& space, const Problem& problem) {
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
    projected.selection.uncertainty = size * std::min(10 * result.error, 1e-6);
    if (pair.a.rows() > 0) zero_noise(pair, inputs, tol / 10);

    result.reduction.a = std::move(pair.a);
    result.reduction.b = std::move(pair.b);
    result.reduction.map = [states = std::move(pair.states)](MatrixView gain) {
        return lapack::product(gain, states.view().transposed());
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
    const Matrix basis = in_units(lapack::product(finite.left, moving), plant.units.rows, {});
    OnSubspace result = on_subspace({basis, lapack::product(Matrix(problem.a.transposed()), basis),
                                     lapack::product(e.transposed(), basis)},
                                    problem);
    result.others = std::move(others);
    return result;
}

}  // namespace polewright::detail
