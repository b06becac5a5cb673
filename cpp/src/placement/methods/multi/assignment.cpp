// Eigenstructure assignment (Andry, Shapiro and Chung, "Eigenstructure assignment for linear
// systems"): each eigenvector is the least-squares fit of its admissible subspace to the entries
// that are wanted. Where many fit equally, the search takes those that are well conditioned.
#include "placement/methods/multi/dense_pencil.hpp"
#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {
namespace {

/// An entry this small in a unit vector is a zero that rounding has filled.
constexpr double rounded_zero = 1e-11;

/// The combinations of the columns of `states` that give the least vector that fits best, and after
/// it those that do not alter the fit. The flag says whether there is such a first one.
std::pair<ComplexMatrix, bool> best_fit(const ComplexMatrix& states, const WantedVector& wanted) {
    const Index d = states.cols();
    ComplexMatrix given(std::max(length(wanted.rows), d), d);
    ComplexMatrix values(given.rows(), 1);
    for (Index i = 0; i < length(wanted.rows); ++i) {
        values(i, 0) = wanted.values[i];
        for (Index j = 0; j < d; ++j) given(i, j) = states(wanted.rows[i], j);
    }
    const auto [right, sizes] = right_singular_vectors(given, wanted.pole);
    const Index rank =
        std::count_if(sizes.begin(), sizes.end(), [](double x) { return x > rounded_zero; });
    ComplexMatrix along = lapack::adjoint_product(lapack::product(given, right), values);
    double fitted = 0;
    for (Index j = 0; j < d; ++j) {
        if (j < rank) fitted = std::hypot(fitted, std::abs(along(j, 0)) / sizes[j]);
        along(j, 0) = j < rank ? along(j, 0) / (sizes[j] * sizes[j]) : 0;
    }
    const bool anchored = fitted > rounded_zero;
    // Without a fit, the given entries are made as small as they can be.
    const Index first = anchored ? rank - 1 : std::min(rank, d - 1);
    ComplexMatrix map = columns_of(right, first, d - first);
    if (anchored) {
        ComplexMatrix fit = lapack::product(right, along);
        multiply_entries(ComplexBlock(fit), 1 / frobenius_norm(fit));
        std::copy_n(fit.data(), d, map.data());
    }
    return {std::move(map), anchored};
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

Proposal propose_with_eigenvectors(const Balanced& pair, const std::vector<WantedVector>& wanted,
                                   const Matrix& similar, const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    const Matrix to_user = pair.user_metric().states;
    EigenvectorSearch search(pair, {}, {to_user, Matrix(0, pair.rank())}, interrupt);
    for (const WantedVector& vector : wanted) {
        Subspace& space = search.add({pair.shift_of(vector.pole)}, vector.fixed);
        const auto [map, anchored] = best_fit(search.states_of(space), vector);
        space.anchored = anchored;
        EigenvectorSearch::recombine(space, map);
    }

    Conditioning cost(search.subspaces(), n, 0, 0);
    Minimum best;
    if (similar.rows() > 0) best = search.descend(cost, {search.like_loop(similar)}, {0, 1});
    if (!(best.value < -std::log(epsilon) / 2)) {
        std::vector<Point> starts(n <= 8 ? 4 : 1);
        for (Index k = 0; k < length(starts); ++k) starts[k] = search.scattered(k);
        best = search.descend(cost, std::move(starts), {200, 1e-3});
    }
    const RobustGain found = search.gain_at(best);
    if (!(found.condition * epsilon < 1e-2)) {
        throw NoSolutionError(
            "the achievable vectors nearest to the columns of eigenvectors are linearly dependent, "
            "so no loop has them all; free more entries, ask for other vectors, or repeat no pole "
            "more often than there are inputs");
    }
    Proposal proposal = search.propose(found, Objective::eigenvectors);
    proposal.doubtful = true;
    std::vector<double>& errors = proposal.placement.eigenvector_errors;
    errors.resize(n);
    const Matrix vectors = lapack::product(to_user, found.vectors);
    for_each_vector(search.subspaces(), [&](const Subspace& space, Index column, Index /*offset*/) {
        const WantedVector& own = wanted[&space - search.subspaces().data()];
        errors[own.column] = errors[own.conjugate_column] =
            error_of(complex_form(part(vectors, 0, column, n, space.parts()), space.pole), own);
    });
    return proposal;
}

ProjectedVectors project_eigenvectors(const Problem& problem, const Matrix& left) {
    const Index n = problem.order();
    const Index count = length(problem.poles);
    const Matrix unit = identity(n);
    const BalancedPencil pencil(problem.a, problem.e().value_or(unit), problem.poles);
    Matrix b = in_units(problem.b, pencil.units.rows, {});
    for (Index k = 0; k < b.cols(); ++k) normalize(Block(b).part(0, k, n, 1));
    multiply_entries(Block(b), largest_entry(pencil.a) + (pencil.rate * largest_entry(pencil.e)));
    const ComplexMatrix to_user = as_complex(in_units(unit, {}, pencil.units.columns));

    ProjectedVectors result{ComplexMatrix(left.rows(), count), std::vector<double>(count)};
    for (const WantedVector& wanted : read_wanted_vectors(
             problem.options.eigenvectors.value_or(ComplexMatrix()), problem.poles)) {
        if (problem.options.interrupt) problem.options.interrupt();
        const DensePencil solutions(pencil.a, b,
                                    {wanted.pole.real - pencil.center, wanted.pole.imag}, pencil.e);
        const ComplexMatrix admissible =
            lapack::product(to_user, rows_of(solutions.null_space(), b.cols(), n));
        // An orthonormal basis, without what dependent inputs add.
        auto [turn, sizes] = right_singular_vectors(admissible, wanted.pole);
        Index rank = 0;
        for (; rank < length(sizes) && sizes[rank] > rounded_zero * sizes[0]; ++rank)
            multiply_entries(ComplexBlock(turn).part(0, rank, turn.rows(), 1), 1 / sizes[rank]);
        if (rank == 0)
            throw InputError("eigenvectors cannot be chosen, since feedback moves no pole of A");
        const ComplexMatrix basis = lapack::product(admissible, columns_of(turn, 0, rank));
        const ComplexMatrix vector =
            lapack::product(basis, columns_of(best_fit(basis, wanted).first, 0, 1));
        const ComplexMatrix projected = lapack::product(as_complex(left), vector);
        for (Index i = 0; i < left.rows(); ++i) {
            const Complex entry =
                wanted.rows.empty() ? std::numeric_limits<double>::quiet_NaN() : projected(i, 0);
            result.columns(i, wanted.conjugate_column) = std::conj(entry);
            result.columns(i, wanted.column) = entry;
        }
        result.errors[wanted.column] = result.errors[wanted.conjugate_column] =
            error_of(vector, wanted);
    }
    return result;
}

}  // namespace polewright::detail
