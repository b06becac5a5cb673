#include "placement/methods/multi/refine.hpp"

#include "core/extended.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The real block diagonal L with (A - B K) X = X L.
Matrix real_poles(const std::vector<Level>& levels, Index n) {
    Matrix poles(n, n);
    Index k = 0;
    for (const Level& level : levels) {
        for (Index copy = 0; copy < level.width; ++copy, ++k) {
            poles(k, k) = level.pole.real;
            if (level.pole.imag == 0) continue;
            poles(k + 1, k + 1) = level.pole.real;
            poles(k, k + 1) = level.pole.imag;
            poles(k + 1, k) = -level.pole.imag;
            ++k;
        }
    }
    return poles;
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
/// For a pair only the part that commutes with i acts on them, and the complex equation for it is
/// solved in real form.
bool cancel(MatrixView reach, MatrixView error, bool is_pair, Block change) {
    const Index m = reach.cols();
    const Index size = reach.rows();
    const Index parts = is_pair ? 2 : 1;
    Matrix system(size, parts * m);
    Matrix right(size, size / parts);
    copy(reach, Block(system).part(0, 0, size, m));
    for (Index j = 0; j < right.cols(); ++j) {
        for (Index i = 0; i < size; ++i) right(i, j) = error(i, parts * j);
    }
    for (Index i = 0; is_pair && i < size; i += 2) {
        for (Index k = 0; k < m; ++k) {
            system(i, m + k) = reach(i + 1, k);
            system(i + 1, m + k) = -reach(i, k);
        }
        for (Index j = 0; j < right.cols(); ++j) {
            right(i, j) += error(i + 1, (2 * j) + 1);
            right(i + 1, j) -= error(i, (2 * j) + 1);
        }
    }
    Matrix gram = lapack::product(system, system.view().transposed());
    if (!lapack::solve(gram, right)) return false;
    const Matrix solution = lapack::product(system.view().transposed(), right);
    copy(MatrixView::column_major(solution.data(), m, size), change);
    return true;
}

}  // namespace

void refine_gain(MatrixView a, MatrixView b, const std::vector<Level>& levels, MatrixView vectors,
                 Block gain, const Interrupt& interrupt) {
    const Index n = a.rows();
    Matrix inverse(vectors);
    if (!lapack::invert(inverse)) return;
    // In the basis X the closed loop is L + error, and a change of G X^-1 in the gain subtracts
    // reach G.
    Matrix error =
        lapack::product(inverse, residual(a, b, gain, vectors, real_poles(levels, n), interrupt));
    const Matrix reach = lapack::product(inverse, b);
    Matrix change(b.cols(), n);
    Index first = 0;
    double before = 0;
    for (const Level& level : levels) {
        const bool is_pair = level.pole.imag != 0;
        const Index size = level.width * (is_pair ? 2 : 1);
        const MatrixView own = part(error, first, first, size, size);
        if (!cancel(part(reach, first, 0, size, b.cols()), own, is_pair,
                    Block(change).part(0, first, b.cols(), size)))
            return;
        before = std::max(before, largest_entry(own));
        first += size;
    }

    // What is left couples different poles, and moves each by the product both ways over their gap.
    lapack::multiply(-1, reach, change, 1, error);
    if (largest_entry(error) == infinity) return;
    std::vector<Shift> shifts;
    for (const Level& level : levels) shifts.insert(shifts.end(), level.width, level.pole);
    const std::vector<Complex> poles = as_poles(shifts);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < j; ++i) {
            const double gap = rough_size(poles[i] - poles[j]);
            if (gap > 0 && std::abs(error(i, j) * error(j, i)) > before * gap) return;
        }
    }
    lapack::multiply(1, change, inverse, 1, gain);
}

}  // namespace polewright::detail
