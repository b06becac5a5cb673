#include "placement/methods/multi/refine.hpp"

#include "core/extended.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/multi/band_pair.hpp"

namespace polewright::detail {
namespace {

/// The real block diagonal L with (A - B K) X = X L.
Matrix real_poles(const std::vector<Complex>& poles) {
    Matrix blocks(length(poles), length(poles));
    for (Index k = 0; k < length(poles); ++k) {
        blocks(k, k) = poles[k].real();
        if (poles[k].imag() != 0) blocks(k, poles[k].imag() > 0 ? k + 1 : k - 1) = poles[k].imag();
    }
    return blocks;
}

Matrix residual(MatrixView a, MatrixView b, MatrixView gain, MatrixView vectors, MatrixView poles,
                const Interrupt& interrupt) {
    const Extended x(vectors);
    const Extended inputs(gain.rows(), gain.cols());
    inputs.add_product(1, Extended(gain), x, interrupt);
    const Extended sum(a.rows(), a.cols());
    sum.add_product(1, Extended(a), x, interrupt);
    sum.add_product(-1, Extended(b), inputs, interrupt);
    sum.add_product(-1, x, Extended(poles), interrupt);
    return Matrix(sum.leading().view());
}

/// The least G for which the eigenvalues of a pole's block do not change under `error` - `reach` G.
/// For a pair only the part that commutes with i acts on them.
bool cancel(MatrixView reach, MatrixView error, Shift pole, Block change) {
    const ComplexMatrix across = complex_form(reach.transposed(), pole);
    ComplexMatrix right = complex_form(error, pole);
    for (Index j = 0; pole.imag != 0 && j < right.cols(); ++j) {
        for (Index i = 0; i < right.cols(); ++i)
            right(i, j) = right(2 * i, j) - (Complex(0, 1) * right((2 * i) + 1, j));
    }
    right = rows_of(right, 0, right.cols());
    ComplexMatrix gram = lapack::adjoint_product(across, across);
    if (!lapack::solve(gram, right)) return false;
    copy(real_form(lapack::product(across, right), pole), change);
    return true;
}

}  // namespace

void refine_gain(MatrixView a, MatrixView b, const std::vector<Level>& levels, MatrixView vectors,
                 Block gain, const Interrupt& interrupt) {
    const Index n = a.rows();
    std::vector<Shift> shifts;
    for (const Level& level : levels) shifts.insert(shifts.end(), level.width, level.pole);
    const std::vector<Complex> poles = as_poles(shifts);
    Matrix inverse(vectors);
    if (!lapack::invert(inverse)) return;
    // In the basis X the closed loop is L + error, and a change of G X^-1 in the gain subtracts
    // reach G.
    Matrix error =
        lapack::product(inverse, residual(a, b, gain, vectors, real_poles(poles), interrupt));
    const Matrix reach = lapack::product(inverse, b);
    Matrix change(b.cols(), n);
    Index first = 0;
    double before = 0;
    for (const Level& level : levels) {
        const Index size = level.width * (level.pole.imag == 0 ? 1 : 2);
        const MatrixView own = part(error, first, first, size, size);
        if (!cancel(part(reach, first, 0, size, b.cols()), own, level.pole,
                    Block(change).part(0, first, b.cols(), size)))
            return;
        before = std::max(before, largest_entry(own));
        first += size;
    }

    // What is left couples different poles, and moves each by the product both ways over their gap.
    lapack::multiply(-1, reach, change, 1, error);
    if (largest_entry(error) == infinity) return;
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < j; ++i) {
            const double gap = rough_size(poles[i] - poles[j]);
            if (gap > 0 && std::abs(error(i, j) * error(j, i)) > before * gap) return;
        }
    }
    lapack::multiply(1, change, inverse, 1, gain);
}

}  // namespace polewright::detail
