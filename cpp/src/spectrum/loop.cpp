#include "spectrum/loop.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/pencil.hpp"
#include "reduction/rates.hpp"
#include "reduction/symmetrize.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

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

Matrix closed_loop(MatrixView a, MatrixView b, MatrixView gain) {
    Matrix closed(a);
    lapack::multiply(-1, Matrix(b), Matrix(gain), 1, closed);
    require_in_range(closed, "the closed loop");
    return closed;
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

}  // namespace polewright::detail
