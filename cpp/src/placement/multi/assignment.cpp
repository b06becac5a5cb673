#include "placement/multi/assignment.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "placement/multi/conditioning.hpp"

namespace polewright::detail {
namespace {

/// An entry this small in a unit vector is a zero that rounding has filled.
constexpr double rounded_zero = 1e-11;

/// Leaves in `space` the least vector that fits best, and after it those that do not alter the fit.
void restrict_to_best_fit(const EigenvectorSearch& search, Subspace& space,
                          const WantedVector& wanted) {
    const Index d = space.dimension();
    const ComplexMatrix states = search.states_of(space);
    ComplexMatrix given(std::max(length(wanted.rows), d), d);
    ComplexMatrix values(given.rows(), 1);
    for (Index i = 0; i < length(wanted.rows); ++i) {
        values(i, 0) = wanted.values[i];
        for (Index j = 0; j < d; ++j) given(i, j) = states(wanted.rows[i], j);
    }
    const auto [right, sizes] = right_singular_vectors(given, space.pole);
    const Index rank =
        std::count_if(sizes.begin(), sizes.end(), [](double x) { return x > rounded_zero; });
    ComplexMatrix along = lapack::adjoint_product(lapack::product(given, right), values);
    double fitted = 0;
    for (Index j = 0; j < d; ++j) {
        if (j < rank) fitted = std::hypot(fitted, std::abs(along(j, 0)) / sizes[j]);
        along(j, 0) = j < rank ? along(j, 0) / (sizes[j] * sizes[j]) : 0;
    }
    space.anchored = fitted > rounded_zero;
    // Without a fit, the given entries are made as small as they can be.
    const Index first = space.anchored ? rank - 1 : std::min(rank, d - 1);
    ComplexMatrix map(ComplexMatrixView::column_major(&right(0, first), d, d - first));
    if (space.anchored) {
        ComplexMatrix fit = lapack::product(right, along);
        multiply_entries(ComplexBlock(fit), 1 / frobenius_norm(fit));
        std::copy_n(fit.data(), d, map.data());
    }
    EigenvectorSearch::recombine(space, map);
}

double error_of(ComplexMatrix vector, const WantedVector& wanted) {
    const Index count = length(wanted.rows);
    ComplexMatrix both(count, 2);
    for (Index i = 0; i < count; ++i) {
        both(i, 0) = wanted.values[i];
        both(i, 1) = vector(wanted.rows[i], 0);
    }
    const double given = frobenius_norm(ComplexBlock(both).part(0, 1, count, 1));
    const double share = given / frobenius_norm(vector);
    if (frobenius_norm(ComplexBlock(both).part(0, 0, count, 1)) == 0) return share;
    return share > rounded_zero * epsilon ? std::min(orthogonalize(both, 1, count) / given, 1.0)
                                          : 1;
}

}  // namespace

Assignment assign_eigenvectors(MatrixView a, MatrixView b, const std::vector<Shift>& poles,
                               const std::vector<WantedVector>& wanted, const Matrix& states,
                               const Interrupt& interrupt) {
    const Index n = a.rows();
    EigenvectorSearch search(a, b, {states, Matrix(0, b.cols())}, interrupt);
    for (Index k = 0; k < length(wanted); ++k)
        restrict_to_best_fit(search, search.add({poles[k]}, wanted[k].fixed), wanted[k]);
    Conditioning cost(search.subspaces(), n, 0, 0);
    Minimum best;
    for (Index k = 0; k < (n <= 8 ? 4 : 1); ++k) {
        Minimum found = search.descend(cost, search.scattered(k), {200, 1e-3});
        if (found.value < best.value) best = std::move(found);
    }
    Assignment result{search.gain_at(best), {}};
    if (result.found.gain.rows() == 0) return result;
    const Matrix vectors = lapack::product(states, result.found.vectors);
    for_each_vector(search.subspaces(), [&](const Subspace& space, Index column, Index /*offset*/) {
        result.errors.push_back(
            error_of(complex_form(part(vectors, 0, column, n, space.parts()), space.pole),
                     wanted[result.errors.size()]));
    });
    return result;
}

}  // namespace polewright::detail
