// The public symmetrizer: decouple A, symmetrize each block, lower the condition, check.
#include <set>

#include "core/text.hpp"
#include "core/validate.hpp"
#include "polewright/structure.hpp"
#include "structure/closed_forms.hpp"
#include "structure/conditioning.hpp"
#include "structure/hermitian.hpp"
#include "structure/scaled_matrix.hpp"

namespace polewright {
namespace {

using namespace detail;

constexpr double largest_residual = 1e-10;
constexpr double nearly_singular_symmetrizer = 1e12;

template <class T>
void require_similar_to_hermitian(BasicMatrixView<T> a, const Interrupt& interrupt) {
    const JordanStructure structure = jordan_structure(a, {{}, interrupt});
    double radius = 0;
    for (const JordanEigenvalue& item : structure.eigenvalues)
        radius = std::max(radius, rough_size(item.eigenvalue));
    for (const JordanEigenvalue& item : structure.eigenvalues) {
        const double noise = std::is_same_v<T, double> ? 0 : largest_residual * radius;
        const bool is_complex = std::abs(item.eigenvalue.imag()) > noise;
        if (!is_complex && item.block_sizes[0] == 1) continue;
        throw NoSolutionError(
            "A is not similar to a Hermitian matrix, so no symmetrizer is definite: its "
            "eigenvalue " +
            to_text(item.eigenvalue) +
            (is_complex ? " is not real"
                        : " has a Jordan block of size " + std::to_string(item.block_sizes[0])) +
            (structure.warning.empty() ? "" : "; but " + structure.warning));
    }
}

/// For the scaled matrix. Empty if an iteration gave up.
template <class T>
BasicMatrix<T> by_blocks(ScaledMatrix<T>& scaled, Decoupling<T>& parts,
                         const SymmetrizerOptions& options) {
    BasicMatrix<T> image = lapack::product<T>({scaled.a}, {parts.u});
    std::vector<SymmetrizerSpace<T>> spaces;
    std::vector<BasicMatrix<T>> blocks;
    for (const Group group : parts.groups) {
        const double noise =
            std::min(1e-13 * parts.projector_norms[blocks.size()], largest_residual);
        spaces.emplace_back(
            lapack::product<T>({group.columns(parts.u), true}, {group.columns(image)}), scaled.norm,
            noise * scaled.norm, options.interrupt);
        blocks.push_back(spaces.back().first_member(options.positive_definite));
        if (blocks.back().rows() == 0) return {};
        const double size = Spectral<T>(blocks.back()).norm();
        if (size > 0) multiply_entries<T>(blocks.back(), 1 / size);
    }
    improve_condition(parts, spaces, blocks, options.positive_definite, options.interrupt);
    for (Index g = 0; g < length(blocks); ++g) {
        const Group group = parts.groups[g];
        lapack::update(T(1), {group.columns(parts.u)}, {blocks[g]}, T(0), group.columns(image));
    }
    BasicMatrix<T> s = lapack::product<T>({image}, {parts.u, true});
    keep_hermitian_part<T>(s);
    return s;
}

template <class T>
double residual_of(BasicMatrix<T>& s, ScaledMatrix<T>& scaled) {
    const BasicMatrix<T> residual = with_adjoint(lapack::product<T>({s}, {scaled.a}), -1);
    return std::sqrt(inner(residual, residual)) / scaled.norm;
}

/// Nothing, unless S is a symmetrizer of the scaled matrix and is not singular to rounding.
template <class T>
std::optional<Symmetrizer<T>> checked(BasicMatrix<T> s, ScaledMatrix<T>& scaled, bool definite) {
    if (s.rows() == 0 || largest_entry(as_doubles(s)) == infinity) return {};
    const Spectral<T> spectral(s);
    if (residual_of(s, scaled) > largest_residual * spectral.norm() ||
        spectral.condition() > 0.1 / epsilon || (definite && !spectral.is_positive()))
        return {};
    const int exponent = exponent_in_units(s, scaled.units, -1, scaled.units, -1);
    change_entry_units(s, scaled.units, -1, scaled.units, -1, -exponent);
    const Spectral<T> given = scaled.is_balanced ? Spectral<T>(s) : spectral;
    multiply_entries<T>(s, 1 / scale_binary(given.norm(), scaled.is_balanced ? 0 : -exponent));
    return Symmetrizer<T>{std::move(s), given.condition(), {}};
}

template <class T>
std::optional<Symmetrizer<T>> in_closed_form(BasicMatrixView<T> a, bool definite) {
    ScaledMatrix<T> scaled(a, false, {});
    std::optional<Symmetrizer<T>> found;
    if (BasicMatrix<T> s = diagonal_symmetrizer(scaled.a); s.rows() > 0) {
        multiply_entries<T>(s, 1 / largest_entry(as_doubles(s)));
        double least = 1;
        for (Index i = 0; i < s.rows(); ++i)
            least = std::min(least, definite ? std::real(s(i, i)) : std::abs(s(i, i)));
        if (least > 1e-300) found = {std::move(s), 1 / least, {}};
    }
    if (definite || (found && found->condition == 1)) return found;
    BasicMatrix<T> exchange = exchange_matrix<T>(a.rows());
    if (residual_of(exchange, scaled) <= epsilon) found = {std::move(exchange), 1, {}};
    return found;
}

template <class T>
void require_similar_to_adjoint(BasicMatrixView<T> a, const Interrupt& interrupt) {
    const JordanStructure structure = jordan_structure(a, {{}, interrupt});
    const double noise = largest_residual * largest_entry(component(a, 1));
    for (const JordanEigenvalue& item : structure.eigenvalues) {
        const auto is_partner = [&](const JordanEigenvalue& other) {
            return std::abs(other.eigenvalue - std::conj(item.eigenvalue)) <= noise &&
                   other.block_sizes == item.block_sizes;
        };
        if (std::any_of(structure.eigenvalues.begin(), structure.eigenvalues.end(), is_partner))
            continue;
        throw NoSolutionError(
            "A is not similar to its conjugate transpose, so it has no symmetrizer: "
            "its eigenvalue " +
            to_text(item.eigenvalue) + " has no conjugate with the same Jordan blocks");
    }
}

/// Tries the user's units before balanced ones, well-conditioned blocks before eigenvectors, and
/// last the matrix whole. A large block is slow, so any attempt with one waits until the others
/// have failed.
template <class T>
void search_by_blocks(BasicMatrixView<T> a, const SymmetrizerOptions& options,
                      std::optional<Symmetrizer<T>>& best) {
    const bool definite = options.positive_definite;
    const double modest = std::max(100.0, 2 * static_cast<double>(a.rows()));
    std::set<std::pair<bool, std::size_t>> tried;
    for (const Index largest_block : {Index{32}, max_order}) {
        for (const auto& [balance, limit] : {std::pair(false, modest),
                                             {true, modest},
                                             {true, 30 * modest},
                                             {true, 1e7},
                                             {false, 0.0}}) {
            if (definite && limit < 1e7) continue;  // it must follow the eigenvectors anyway
            if (limit == 0 && best && a.rows() > 32) continue;
            ScaledMatrix<T> scaled(a, balance, options.interrupt);
            Decoupling<T> parts = decouple(scaled.a, 1e-11 * scaled.norm, limit, options.interrupt);
            const auto is_too_large = [=](Group group) { return group.count > largest_block; };
            if (std::any_of(parts.groups.begin(), parts.groups.end(), is_too_large) ||
                !tried.emplace(scaled.is_balanced, parts.groups.size()).second)
                continue;
            auto found = checked(by_blocks(scaled, parts, options), scaled, definite);
            if (found && (!best || found->condition < best->condition)) best = std::move(found);
            if (best && best->condition < 1e7) return;
        }
    }
}

template <class T>
Symmetrizer<T> find_symmetrizer(BasicMatrixView<T> a, const SymmetrizerOptions& options) {
    require_square(a, "A");
    if (a.rows() == 0) return {};
    std::optional<Symmetrizer<T>> best = in_closed_form(a, options.positive_definite);
    if (options.positive_definite && !best) require_similar_to_hermitian(a, options.interrupt);

    if (!best || best->condition > 1.001) search_by_blocks(a, options, best);
    if (!best) {
        if constexpr (std::is_same_v<T, Complex>) require_similar_to_adjoint(a, options.interrupt);
        throw ConvergenceError(
            "no symmetrizer of A was found that is not singular to working precision");
    }
    if (best->condition >= nearly_singular_symmetrizer)
        best->warning = "the best symmetrizer found is nearly singular: its condition is " +
                        to_text(best->condition, 1);
    return *std::move(best);
}

}  // namespace

Symmetrizer<double> symmetrizer(MatrixView a, const SymmetrizerOptions& options) {
    return find_symmetrizer(a, options);
}

Symmetrizer<Complex> symmetrizer(ComplexMatrixView a, const SymmetrizerOptions& options) {
    require_square(a, "A");
    if (!is_real(a)) return find_symmetrizer(a, options);
    Symmetrizer<double> real = find_symmetrizer(component(a, 0), options);
    return {as_complex(real.s), real.condition, std::move(real.warning)};
}

}  // namespace polewright
