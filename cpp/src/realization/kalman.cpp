// The four parts of a system (Kalman, "Mathematical description of linear dynamical systems").
#include "core/arithmetic.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/checked_part.hpp"
#include "realization/close_calls.hpp"

namespace polewright {
namespace {

using namespace detail;

/// An orthonormal basis of what is orthogonal to independent `columns`. If they `are_states`, it is
/// the other states.
Matrix complement(MatrixView columns, bool are_states) {
    const Index n = columns.rows();
    const Index k = std::min(columns.cols(), n);
    if (are_states) {
        std::vector<Index> others;
        for (Index i = 0; i < n; ++i) {
            if (largest_entry(part(columns, i, 0, 1, k)) == 0) others.push_back(i);
        }
        return submatrix(identity(n), first_indices(n), others);
    }
    Matrix whole(n, n);
    copy(part(columns, 0, 0, n, k), Block(whole).part(0, 0, n, k));
    std::vector<double> tau(k);
    lapack::factor_qr(Block(whole).part(0, 0, n, k), tau.data());
    lapack::form_q(whole, k, tau.data());
    return Matrix(part(whole, 0, k, n, n - k));
}

}  // namespace

KalmanDecomposition kalman_decomposition(MatrixView a, MatrixView b, MatrixView c,
                                         const ControllabilityOptions& options) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    require_tolerance(options.tol, "tol");
    const CheckedPart checked = checked_minimal_part(a, b, c, {}, options, true);
    const MinimalPart& minimal = checked.part;
    const auto& [units, kept, unseen, revealed] = minimal.spaces;
    const Matrix neither = complement(side_by_side(revealed, unseen), !minimal.is_projected);
    Matrix basis = side_by_side(side_by_side(unseen, kept), neither);
    const std::array<Index, 5> starts{0, unseen.cols(), unseen.cols() + kept.cols(), basis.cols(),
                                      a.rows()};
    basis = side_by_side(basis, complement(basis, !minimal.is_projected));

    const Index n = a.rows();
    Matrix both =
        side_by_side(lapack::product(in_units(a, units, units), basis), in_units(b, units, {}));
    Matrix scratch = basis;
    if (!lapack::solve(scratch, both))
        throw ConvergenceError("the four parts cannot be told apart; try another tol");
    KalmanDecomposition result{
        Matrix(part(both, 0, 0, n, n)),
        Matrix(part(both, 0, n, n, b.cols())),
        lapack::product(in_units(c, {}, units), basis),
        Matrix(in_units(basis.view().transposed(), {}, units).view().transposed()),
        {},
        minimal.margin,
        warn_of_margin(minimal.margin, minimal.tol, "the sizes of the parts")};
    for (const Matrix* m : {&both, &result.c, &result.t}) require_in_range(*m, "the decomposition");
    warn_of_tiny_entries(a, b, c, result.warning);
    if (!checked.warning.empty()) add_reason(result.warning, checked.warning);

    const auto size = [&](Index k) { return starts[k + 1] - starts[k]; };
    const auto block = [&](Index i, Index j) {
        return Block(result.a).part(starts[i], starts[j], size(i), size(j));
    };
    for (Index j = 0; j < 4; ++j) {
        for (Index i = j + 1; i < 4; ++i) set_to_zero(block(i, j));
        if (j % 2 == 0) set_to_zero(Block(result.c).part(0, starts[j], c.rows(), size(j)));
        Matrix own(block(j, j).view());
        result.poles[j] = lapack::eigenvalues(own);
        require_in_range(result.poles[j], "a pole of A");
    }
    set_to_zero(block(1, 2));
    set_to_zero(Block(result.b).part(starts[2], 0, n - starts[2], b.cols()));
    return result;
}

}  // namespace polewright
