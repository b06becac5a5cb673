// The public entry points of pole placement: check the arguments, run a method, check the result.
#include "core/block.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "multi_input/multi_input.hpp"
#include "placement/check.hpp"
#include "placement/jordan_basis.hpp"
#include "placement/partial.hpp"
#include "placement/single_input.hpp"

namespace polewright {
namespace {

void refuse_basis(const PlaceOptions& options) {
    if (options.basis) throw InputError("basis is offered by place alone");
}

/// Adds the request and, if asked, what the closed loop A - left * right makes of it.
void add_check(Placement& result, MatrixView a, MatrixView left, MatrixView right,
               const std::vector<Complex>& poles, const PlaceOptions& options) {
    result.requested_poles = poles;
    result.requested_poles.insert(result.requested_poles.end(), result.kept_poles.begin(),
                                  result.kept_poles.end());
    if (!options.check) return;
    result.diagnostics = detail::check_gain(a, left, right, result.requested_poles,
                                            options.eigenvector_condition, options.interrupt);
}

}  // namespace

Placement place(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                const PlaceOptions& options) {
    detail::require_pair(a, b);
    detail::require_poles(poles, a.rows());
    detail::require_options(options);
    Placement result = detail::place_any_inputs(a, b, detail::pair_conjugates(poles), options);
    detail::order_basis_as_requested(poles, result);
    add_check(result, a, b, result.gain, poles, options);
    return result;
}

Placement place_observer(MatrixView a, MatrixView c, const std::vector<Complex>& poles,
                         const PlaceOptions& options) {
    detail::require_output_pair(a, c);
    detail::require_poles(poles, a.rows());
    detail::require_options(options);
    refuse_basis(options);
    Placement result;
    try {
        result = detail::place_any_inputs(a.transposed(), c.transposed(),
                                          detail::pair_conjugates(poles), options);
    } catch (const UncontrollableError& error) {
        throw UncontrollableError("the pair (A, C) is not observable: no observer can move " +
                                      detail::to_text(error.poles()) +
                                      ", which poles must therefore include",
                                  error.poles());
    }
    result.gain = Matrix(result.gain.view().transposed());
    add_check(result, a, result.gain, c, poles, options);
    return result;
}

Placement place_partial(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const Region& keep, const PlaceOptions& options) {
    detail::require_pair(a, b);
    detail::require_poles(poles, detail::length(poles));
    detail::require_options(options);
    refuse_basis(options);
    Placement result = detail::place_outside(a, b, poles, keep, options);
    add_check(result, a, b, result.gain, poles, options);
    return result;
}

std::vector<double> assign_first_row(MatrixView h, const std::vector<Complex>& poles,
                                     Precision precision, const Interrupt& interrupt) {
    const Index n = h.cols();
    if (h.rows() != n && h.rows() != n - 1) {
        throw InputError("H must be square, or lack only its first row, but has shape " +
                         detail::shape_text(h));
    }
    detail::require_matrix(h, "H");
    detail::require_poles(poles, n);

    // With the first row zero and b = -e1, the first row of A - b K is K.
    Matrix a(n, n);
    Matrix b(n, 1);
    if (n > 0) b(0, 0) = -1;
    for (Index j = 0; j < n; ++j) {
        for (Index i = 1; i < n; ++i) {
            const Index row = i - (n - h.rows());
            a(i, j) = h(row, j);
            if (i > j + 1 && a(i, j) != 0) {
                throw InputError("H must be upper Hessenberg, but H[" + std::to_string(row) + ", " +
                                 std::to_string(j) + "] is " + detail::to_text(a(i, j)));
            }
        }
    }
    PlaceOptions options;
    options.precision = precision;
    options.tol = 0;  // no reduction has put rounding errors on this subdiagonal
    options.interrupt = interrupt;
    try {
        const Matrix row =
            detail::place_single_input(a, b, detail::pair_conjugates(poles), options).gain;
        return {row.data(), row.data() + n};
    } catch (const UncontrollableError& error) {
        throw UncontrollableError(
            "a zero on the subdiagonal of H fixes the eigenvalues below it, so poles must "
            "include " +
                detail::to_text(error.poles()),
            error.poles());
    } catch (const ResultOverflowError&) {
        throw ResultOverflowError("the first row is too large for double precision");
    }
}

}  // namespace polewright
