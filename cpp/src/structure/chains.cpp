// Jordan chains for a structure that is known, so that no rank has to be decided.
#include <numeric>

#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/structure.hpp"
#include "spectrum/schur_form.hpp"
#include "structure/scaled_matrix.hpp"

namespace polewright {
namespace {

using namespace detail;

ComplexMatrix beside(const ComplexMatrix& first, const ComplexMatrix& second) {
    ComplexMatrix both(first.rows(), first.cols() + second.cols());
    std::copy_n(second.data(), second.rows() * second.cols(),
                std::copy_n(first.data(), first.rows() * first.cols(), both.data()));
    return both;
}

/// The `count` orthonormal vectors that `m` shrinks most.
ComplexMatrix least_vectors(const ComplexMatrix& m, Index count) {
    const Index k = m.cols();
    if (count == k) return as_complex(identity(k));
    ComplexMatrix square = adjoint(
        beside(adjoint(m.view()), ComplexMatrix(k, std::max<Index>(k - m.rows(), 0))).view());
    const ComplexMatrix right = adjoint(lapack::svd(square).right_adjoint.view());
    return ComplexMatrix(
        ComplexMatrixView::column_major(right.data() + (k * (k - count)), k, count));
}

/// For a `nilpotent` matrix with blocks of these `sizes`, largest first. Each chain begins with its
/// eigenvector.
ComplexMatrix chains_of(const ComplexMatrix& nilpotent, const std::vector<Index>& sizes) {
    const Index k = nilpotent.rows();
    std::vector<ComplexMatrix> kernels{ComplexMatrix(k, 0)};  // of each power
    for (Index power = 1; power <= sizes.front(); ++power) {
        Index nullity = 0;
        for (const Index size : sizes) nullity += std::min(size, power);
        ComplexMatrix outside = nilpotent;
        ComplexMatrix within = lapack::adjoint_product(kernels.back(), nilpotent);
        if (power > 1) lapack::update(Complex(-1), {kernels.back()}, {within}, 1, outside);
        kernels.push_back(least_vectors(outside, nullity));
    }
    ComplexMatrix chains(k, k);
    ComplexMatrix level(k, 0);  // the member of each chain at one height
    for (Index height = sizes.front(); height >= 1; --height) {
        level = lapack::product(nilpotent, level);
        if (const Index fresh = std::count(sizes.begin(), sizes.end(), height); fresh > 0) {
            ComplexMatrix taken = level;
            for (Index j = 0; j < taken.cols(); ++j)
                normalize(as_doubles(taken).part(0, j, 2 * k, 1));
            const ComplexMatrix overlaps =
                lapack::adjoint_product(beside(kernels[height - 1], taken), kernels[height]);
            level = beside(level, lapack::product(kernels[height], least_vectors(overlaps, fresh)));
        }
        for (Index j = 0, first = 0; j < level.cols(); first += sizes[j++])
            std::copy_n(&level(0, j), k, &chains(0, first + height - 1));
    }
    return chains;
}

/// An orthonormal basis of the same span, which is real if the span `is_real`.
ComplexMatrix orthonormal(ComplexMatrix x, bool is_real) {
    if (largest_entry(as_doubles(x)) == infinity)
        throw ConvergenceError(
            "two eigenvalues are too close for their chains to be told apart; try a larger tol");
    if (!is_real) return lapack::svd(x).left;
    Matrix parts = side_by_side(component(x, 0), component(x, 1));
    Matrix left;
    lapack::singular_values(parts, &left);
    return as_complex(part(left, 0, 0, x.rows(), x.cols()));
}

void measure_basis(ComplexMatrix a, const JordanStructure& structure, JordanBasis& result) {
    ComplexMatrix& t = result.t;
    const int exponent = normalize(as_doubles(a));
    ComplexMatrix residual = lapack::product(a, t);
    Index j = 0;
    for (const JordanEigenvalue& item : structure.eigenvalues) {
        for (const Index size : item.block_sizes) {
            for (Index member = 0; member < size; ++member, ++j) {
                for (Index i = 0; i < t.rows(); ++i)
                    residual(i, j) -= (scale_binary(item.eigenvalue, -exponent) * t(i, j)) +
                                      (member > 0 ? scale_binary(t(i, j - 1), -exponent) : 0.0);
            }
        }
    }
    result.residual =
        frobenius_norm(residual) / (std::max(frobenius_norm(a), 1.0) * frobenius_norm(t));
    ComplexMatrix scratch = t;
    const std::vector<double> values = lapack::singular_values(scratch);
    result.condition = values.front() / values.back();
    if (!(result.residual <= std::max(1e-8, 100 * structure.tol)))
        result.warning = "the Jordan basis has a residual of " + to_text(result.residual, 1);
    if (result.condition > 1e12)
        add_reason(result.warning, "the Jordan basis has a condition of " +
                                       to_text(result.condition, 1) +
                                       ", so its inverse means little");
}

}  // namespace

JordanBasis jordan_basis(ComplexMatrixView a, const JordanStructure& structure,
                         const Interrupt& interrupt) {
    require_square(a, "A");
    const Index n = a.rows();
    const ScaledMatrix<Complex> scaled(a, true, interrupt);
    std::vector<Complex> values;
    std::vector<Index> owners;
    bool fits = true;
    for (Index k = 0; k < length(structure.eigenvalues); ++k) {
        const std::vector<Index>& sizes = structure.eigenvalues[k].block_sizes;
        fits = fits && !sizes.empty() && sizes.back() > 0 && sizes.front() <= n &&
               std::is_sorted(sizes.rbegin(), sizes.rend());
        owners.resize(
            owners.size() + (fits ? std::accumulate(sizes.begin(), sizes.end(), Index{0}) : 0), k);
        values.resize(owners.size(),
                      scale_binary(structure.eigenvalues[k].eigenvalue, -scaled.exponent));
    }
    if (!fits || length(values) != n)
        throw InputError(
            "structure must have blocks, largest first, that add up to the order of A");
    require_finite(values, "structure");
    JordanBasis result{ComplexMatrix(n, n), 0, 1, {}};
    if (n == 0) return result;

    SchurForm<Complex> form = schur_form(scaled.a, true);
    std::vector<Index> labels;
    for (const Index k : match_poles(form.values, values, interrupt)) labels.push_back(owners[k]);
    const std::vector<Group> groups = gather(form, labels, interrupt);
    ComplexMatrix spaces =
        lapack::product(form.z, invariant_bases(form.t, groups, interrupt).right);
    for (const Group group : groups) {
        const JordanEigenvalue& item = structure.eigenvalues[group.label];
        const Index first = std::find(owners.begin(), owners.end(), group.label) - owners.begin();
        const ComplexMatrix x =
            orthonormal(copy_of(group.columns(spaces)), is_real(a) && item.eigenvalue.imag() == 0);
        ComplexMatrix nilpotent = lapack::adjoint_product(x, lapack::product(scaled.a, x));
        add_to_diagonal(nilpotent, -values[first]);
        const ComplexMatrix chains = lapack::product(x, chains_of(nilpotent, item.block_sizes));
        Index j = 0;
        for (const Index size : item.block_sizes) {
            // Each step down a chain takes one factor of A's own scale.
            ComplexMatrix chain(ComplexMatrixView::column_major(&chains(0, j), n, size));
            std::vector<int> steps(size);
            for (Index member = 0; member < size; ++member)
                steps[member] = static_cast<int>(-member) * scaled.exponent;
            change_entry_units(
                chain, scaled.units, 1, steps, 1,
                -std::max(exponent_in_units(chain, scaled.units, 1, steps, 1), -100000));
            multiply_entries(ComplexBlock(chain), std::sqrt(static_cast<double>(size)) /
                                                      std::max(frobenius_norm(chain), 1.0));
            std::copy_n(chain.data(), n * size, &result.t(0, first + j));
            j += size;
        }
        if (interrupt) interrupt();
    }
    require_in_range(as_doubles(result.t), "the Jordan basis");
    measure_basis(ComplexMatrix(a), structure, result);
    return result;
}

JordanBasis jordan_basis(MatrixView a, const JordanStructure& structure,
                         const Interrupt& interrupt) {
    require_square(a, "A");
    return jordan_basis(as_complex(a).view(), structure, interrupt);
}

}  // namespace polewright
