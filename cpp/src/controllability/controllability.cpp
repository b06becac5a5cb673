#include "controllability/decomposition.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "distance/pencil.hpp"
#include "lapack/lapack.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Takes balanced left vectors, given as their real and imaginary parts, to unit ones in the user's
/// states.
void undo_balance(Block parts, const Scaling& scaling) {
    int top = std::numeric_limits<int>::min();
    for (Index i = 0; i < parts.rows; ++i) {
        const double size = largest_entry(parts.part(i, 0, 1, parts.cols));
        if (size > 0) top = std::max(top, exponent_of(size) - scaling.states[i]);
    }
    for (Index i = 0; i < parts.rows; ++i) {
        scale_binary(parts.part(i, 0, 1, parts.cols), -scaling.states[i] - top);
    }
    const double norm = frobenius_norm(parts);
    for (Index j = 0; j < parts.cols; ++j) {
        for (Index i = 0; i < parts.rows; ++i) parts(i, j) /= norm;
    }
}

void find_fixed_modes(const Decomposition& parts, Controllability& result) {
    const Index n = parts.basis.rows();
    const Index count = parts.fixed.rows();
    Matrix vectors(count, count);
    result.uncontrollable_poles = parts.fixed_poles(vectors);
    Matrix left = lapack::product(part(parts.basis, 0, n - count, n, count), vectors);

    result.uncontrollable_directions = ComplexMatrix(n, count);
    for (Index k = 0, width = 0; k < count; k += width) {
        width = result.uncontrollable_poles[k].imag() == 0 ? 1 : 2;
        undo_balance(Block(left).part(0, k, n, width), parts.scaling);
        for (Index i = 0; i < n; ++i) {
            const Complex entry(left(i, k), width == 1 ? 0 : left(i, k + 1));
            result.uncontrollable_directions(i, k + width - 1) = entry;
            if (width == 2) result.uncontrollable_directions(i, k) = std::conj(entry);
        }
    }
}

/// Undoing the balance can magnify the error of a direction's small entries. A direction that then
/// fails its equations in the user's units loses its parts that fail them most.
void polish_directions(MatrixView a, MatrixView b, Controllability& result,
                       const Interrupt& interrupt) {
    ComplexMatrix& directions = result.uncontrollable_directions;
    if (directions.cols() == 0) return;
    const Index n = a.rows();
    Matrix scaled_a(a);
    Matrix scaled_b(b);
    const int exponent = normalize(scaled_a);
    normalize(scaled_b);
    const Pencil pencil(scaled_a, scaled_b);
    const ComplexMatrix images = lapack::adjoint_product(pencil.at(0), directions);
    const double allowed = default_tolerance(n) * (1 + frobenius_norm(scaled_a));
    for (Index k = 0; k < directions.cols(); ++k) {
        const Complex pole = scale_binary(result.uncontrollable_poles[k], -exponent);
        double residual = 0;
        for (Index j = 0; j < images.rows(); ++j) {
            residual = std::max(
                residual,
                rough_size(images(j, k) - (j < n ? std::conj(pole) * directions(j, k) : 0)));
        }
        if (residual <= 10 * allowed) continue;

        ComplexMatrix shifted = pencil.at(pole);
        const lapack::ComplexSvd svd = lapack::svd(shifted);
        ComplexMatrix weights =
            lapack::adjoint_product(svd.left, ComplexMatrix({&directions(0, k), n, 1, 1, n}));
        for (Index i = 0; i + 1 < n; ++i) {
            if (svd.values[i] * std::abs(weights(i, 0)) > allowed) weights(i, 0) = 0;
        }
        const double size = frobenius_norm(weights);
        const ComplexMatrix polished = lapack::product(svd.left, weights);
        for (Index i = 0; size > 0.5 && i < n; ++i) directions(i, k) = polished(i, 0) / size;
        if (interrupt) interrupt();
    }
}

void add_warning(std::string& warning, const std::string& reason) {
    warning += (warning.empty() ? "" : "; also, ") + reason;
}

void judge_stability(const Decomposition& parts, bool discrete, Controllability& result) {
    const double on_edge = 4 * epsilon * parts.fixed_norm;
    const double rounding = default_tolerance(parts.basis.rows()) * parts.fixed_norm;
    bool doubtful = false;
    for (const Complex pole : result.uncontrollable_poles) {
        const double uncertainty = std::max(rounding, uncertainty_of(pole, parts.uncertain_poles));
        if (stability_depth(pole, discrete) > uncertainty) continue;
        result.is_stabilizable = false;
        if (std::abs(stability_depth(pole, discrete)) <= on_edge ||
            stability_depth(pole, discrete) < -uncertainty)
            return;
        doubtful = true;
    }
    if (doubtful) {
        add_warning(
            result.warning,
            "a fixed pole is within rounding of the edge of stability, and is taken to be on it");
    }
}

/// `other` is the name of the pair's second matrix.
Controllability judge(MatrixView a, MatrixView b, const ControllabilityOptions& options,
                      const std::string& other) {
    require_tolerance(options.tol, "tol");
    const Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    Controllability result;
    result.dimension = parts.dimension();
    result.is_controllable = parts.dimension() == a.rows();
    result.indices = parts.indices();
    result.margin = parts.margin;
    find_fixed_modes(parts, result);
    polish_directions(a, b, result, options.interrupt);

    if (parts.margin < least_safe_margin) {
        add_warning(result.warning, "a rank was too close to call: the margin to the tolerance " +
                                        to_text(parts.tol, 2) + " is a factor of only " +
                                        to_text(parts.margin, 2) +
                                        ", so rounding could change the dimension or the indices");
    }
    if (rests_on_rounding(a, b)) {
        add_warning(result.warning, "the verdict rests on entries of A or " + other +
                                        " at the level of rounding beside their neighbours; if "
                                        "they are rounding errors, set them to zero");
    }

    judge_stability(parts, options.discrete, result);
    return result;
}

}  // namespace

Controllability controllability(MatrixView a, MatrixView b, const ControllabilityOptions& options) {
    require_pair(a, b);
    return judge(a, b, options, "B");
}

Observability observability(MatrixView a, MatrixView c, const ControllabilityOptions& options) {
    require_output_pair(a, c);
    Controllability dual = judge(a.transposed(), c.transposed(), options, "C");
    ComplexMatrix& vectors = dual.uncontrollable_directions;
    std::for_each_n(vectors.data(), vectors.rows() * vectors.cols(),
                    [](Complex& z) { z = std::conj(z); });
    return {dual.is_controllable,
            dual.dimension,
            std::move(dual.indices),
            std::move(dual.uncontrollable_poles),
            std::move(vectors),
            dual.is_stabilizable,
            dual.margin,
            std::move(dual.warning)};
}

}  // namespace polewright
