#include "placement/subspace.hpp"

#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/driver.hpp"

namespace polewright {
namespace detail {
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
/// The verdict would take those errors for inputs in small units.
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

void require_tall(MatrixView m, const char* name, Index rows, Index cols) {
    require_shape(m, name, rows, cols);
    if ((m.data() == nullptr && rows > 0 && cols > 0) || largest_entry(m) == infinity)
        throw InputError(name + std::string(" must have finite entries"));
}

}  // namespace

Placement place_on_subspace(const LeftSubspace& space, MatrixView b,
                            const std::vector<Complex>& poles, const Wish& wish,
                            PlaceOptions options) {
    const DefaultArithmetic arithmetic;
    const Index n = space.basis.rows();
    const Index k = space.basis.cols();
    if (n > max_sparse_order || std::min(k, b.cols()) < 0 || k > std::min(n, max_order) ||
        b.cols() > max_order) {
        throw InputError("left_basis has shape " + shape_text(space.basis) +
                         "; it may have up to " + std::to_string(max_sparse_order) +
                         " rows, and no more columns");
    }
    require_tall(space.basis, "left_basis", n, k);
    require_tall(space.a_product, "the product of A' and left_basis", n, k);
    require_tall(space.e_product, "the product of E' and left_basis", n, k);
    require_tall(b, "B", n, b.cols());
    require_finite(poles, "poles");
    require_options(options);
    if (is_guided(options) || options.basis)
        throw InputError("near, eigenvectors, pattern, basis and E are not offered on a subspace");
    const Region everything = Region::disk(0, 0x1p1022);
    const bool has_wish =
        wish.keep != nullptr || wish.move != nullptr || wish.rough_values != nullptr;
    if (!has_wish && length(poles) != k) {
        throw InputError("poles must hold " + counted(k, "value") +
                         ", one for each mode that left_basis spans, but holds " +
                         std::to_string(poles.size()));
    }

    const Matrix inputs(b);
    Projection pair = project(space, inputs);
    double size = size_of(pair.a);
    for (const Complex pole : poles) size = std::max(size, rough_size(pole));
    const double error = pair.residual == 0 ? 0 : std::min(pair.residual / size, 1e300);
    // The projected pair is known no better than the subspace is invariant.
    if (!options.tol) options.tol = std::clamp(10 * error, 1e-12, 1e-9);
    if (k > 0) zero_noise(pair, inputs, *options.tol / 10);
    Wish projected = has_wish ? wish : Wish{nullptr, &everything, nullptr};
    projected.blur = size * std::min(10 * error, 1e-6);
    Placement result = place_some({pair.a, pair.b, false, options, true}, poles, projected);
    result.gain = lapack::product(result.gain, pair.states.view().transposed());
    result.invariance_error = error;
    return result;
}

}  // namespace detail

Placement place_subspace(const LeftSubspace& space, MatrixView b, const std::vector<Complex>& poles,
                         const PlaceOptions& options) {
    PlaceOptions plain = options;
    plain.eigenvector_condition = false;
    Placement result = detail::place_on_subspace(space, b, poles, {}, plain);
    const double error = result.invariance_error.value_or(0);
    if (result.diagnostics && error > 1e-6) {
        detail::add_reason(result.diagnostics->warning,
                           "left_basis is invariant only to " + detail::to_text(error, 2) +
                               ", so the poles may be that far off, and other modes may move");
    }
    return result;
}

}  // namespace polewright
