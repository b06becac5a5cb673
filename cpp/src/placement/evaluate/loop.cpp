#include "placement/evaluate/loop.hpp"

#include "core/entries.hpp"
#include "core/extended.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/location.hpp"
#include "reduction/pencil.hpp"
#include "reduction/rates.hpp"
#include "reduction/symmetrize.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

/// F C, where F = (I + K D)^-1 K gets one step of refinement.
Extended extended_gain(const PlantView& plant, MatrixView gain, const Interrupt& interrupt) {
    const Matrix direct = plant.without_feedthrough(gain);
    require_in_range(direct, "the gain around the feedthrough");
    const Extended c(plant.c);
    Extended result(gain.rows(), plant.a.rows());
    result.add_product(1, Extended(direct), c, interrupt);
    if (plant.d.rows() == 0) return result;

    const Extended unit(identity(gain.cols()));
    const Extended passed(identity(gain.cols()));
    passed.add_product(-1, Extended(plant.d), Extended(direct), interrupt);
    const Extended residual(gain.rows(), gain.cols());
    residual.add_product(1, Extended(gain), passed, interrupt);
    residual.add_product(-1, Extended(direct), unit, interrupt);
    Matrix change(residual.leading().view());
    lapack::multiply(-1, direct, lapack::product(Matrix(plant.d), change), 1, change);
    result.add_product(1, Extended(change), c, interrupt);
    return result;
}

/// X <- D X for D = diag(2^`units`), with each eigenvector of unit length again.
void undo_units(Block vectors, const std::vector<Complex>& values, const std::vector<int>& units) {
    if (units.empty() || vectors.cols == 0) return;
    const int top = *std::max_element(units.begin(), units.end());
    for (Index i = 0; i < vectors.rows; ++i)
        scale_binary(vectors.part(i, 0, 1, vectors.cols), units[i] - top);
    for (Index j = 0, width = 0; j < vectors.cols; j += width) {
        width = values[j].imag() > 0 ? 2 : 1;
        const Block vector = vectors.part(0, j, vectors.rows, width);
        normalize(vector);
        multiply_entries(vector, 1 / std::max(frobenius_norm(vector), 1.0));
    }
}

}  // namespace

Loop Loop::of(const Problem& problem, MatrixView gain) {
    const std::optional<MatrixView> e = problem.e();
    if (problem.observer) {
        return {problem.a.transposed(), Matrix(gain.transposed()), Matrix(problem.b.transposed()),
                e ? std::optional(e->transposed()) : e, true};
    }
    return {problem.a, Matrix(problem.b),
            problem.c ? gain_on_states(problem.plant(), gain) : Matrix(gain), e};
}

Matrix gain_on_states(const PlantView& plant, MatrixView gain) {
    Matrix result(extended_gain(plant, gain, {}).leading().view());
    require_in_range(result, "the gain");
    return result;
}

std::vector<Complex> poles_in_double(const Loop& loop, const std::vector<Complex>& request,
                                     Block vectors) {
    Matrix closed(loop.a);
    double center = loop.e ? 0 : dominant_diagonal(loop.a, request);
    add_to_diagonal(closed, -center);
    lapack::multiply(-1, loop.left, loop.right, 1, closed);
    require_in_range(closed, "the closed loop");
    std::vector<Complex> values;
    if (loop.e) {
        BalancedPencil pencil(closed, *loop.e, request);
        center = pencil.center;
        values = lapack::pencil_eigenvalues(pencil.a, pencil.e, vectors);
        undo_units(vectors, values, pencil.units.columns);
    } else {
        const std::vector<int> units = symmetrize(loop.a, closed);
        values = lapack::eigenvalues(closed, vectors);
        undo_units(vectors, values, units);
    }
    for (Complex& value : values) value += center;
    if (!loop.e) require_in_range(values, "a pole of the closed loop");
    return values;
}

std::optional<std::vector<Complex>> poles_in_extended(const Loop& loop,
                                                      const std::vector<Complex>& request,
                                                      const Interrupt& interrupt) {
    if (!loop.e) return accurate_eigenvalues(loop.a, loop.left, loop.right, interrupt);
    const BalancedPencil pencil(closed_loop(loop.a, loop.left, loop.right), *loop.e, request);
    const PencilUnits& units = pencil.units;
    return accurate_eigenvalues(units.of(loop.a), in_units(loop.left, units.rows, {}),
                                in_units(loop.right, {}, units.columns), pencil.e,
                                pencil.center + pencil.regular_point(), interrupt);
}

bool is_proved_inside(const Problem& problem, MatrixView gain) {
    const Interrupt& interrupt = problem.options.interrupt;
    const Extended on_states =
        problem.c ? extended_gain(problem.plant(), gain, interrupt) : Extended(gain);
    const Extended exact(problem.a);
    exact.add_product(-1, Extended(problem.b), on_states, interrupt);
    Matrix closed(exact.leading().view());
    if (const std::optional<MatrixView> e = problem.e())
        closed = accurate_quotient(closed, exact.trailing(), *e, interrupt);
    require_in_range(closed, "the closed loop");
    return std::all_of(problem.regions.begin(), problem.regions.end(), [&](const Region& region) {
        const Count count = count_eigenvalues(closed.view(), region, {interrupt});
        return count.proved && count.inside == problem.order();
    });
}

}  // namespace polewright::detail
