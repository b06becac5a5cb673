// The public entry points of pole placement: each checks its arguments, and calls the driver.
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/descriptor.hpp"
#include "placement/driver.hpp"
#include "placement/guided.hpp"
#include "placement/judge/fragility.hpp"
#include "placement/judge/words.hpp"
#include "placement/single/jordan_basis.hpp"
#include "placement/small.hpp"

namespace polewright {
namespace {

void require_request(const std::vector<Complex>& poles, const PlaceOptions& options,
                     bool offers_basis) {
    detail::require_finite(poles, "poles");
    detail::require_options(options);
    if (options.basis && !offers_basis) throw InputError("basis is offered by place alone");
}

Placement place_by_wish(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const detail::Wish& wish, const PlaceOptions& options) {
    detail::require_pair(a, b);
    require_request(poles, options, false);
    if (options.near_gain || options.eigenvectors || options.pattern)
        throw InputError("near, eigenvectors and pattern are not offered for partial placement");
    if (options.e) return detail::place_some_of_pencil({a, b, false, options, true}, poles, wish);
    return detail::place_some({a, b, false, options, true}, poles, wish);
}

void require_loop(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles) {
    detail::require_pair(a, b);
    detail::require_matrix(gain, "gain", b.cols(), a.rows());
    detail::require_poles(poles, a.rows());
}

}  // namespace

Placement place(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                const PlaceOptions& options) {
    detail::require_pair(a, b);
    require_request(poles, options, true);
    Placement result = detail::place_whole({a, b, false, options}, poles);
    detail::order_basis_as_requested(poles, result);
    return result;
}

Placement place_observer(MatrixView a, MatrixView c, const std::vector<Complex>& poles,
                         const PlaceOptions& options) {
    detail::require_output_pair(a, c);
    require_request(poles, options, false);
    Placement result = detail::place_whole({a.transposed(), c.transposed(), true, options}, poles);
    result.gain = Matrix(result.gain.view().transposed());
    return result;
}

Placement place_partial(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const Region& keep, const PlaceOptions& options) {
    return place_by_wish(a, b, poles, {&keep, nullptr, nullptr}, options);
}

Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                       const Region& move, const PlaceOptions& options) {
    return place_by_wish(a, b, poles, {nullptr, &move, nullptr}, options);
}

Placement place_moving(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                       const std::vector<Complex>& move, const PlaceOptions& options) {
    detail::require_finite(move, "move");
    return place_by_wish(a, b, poles, {nullptr, nullptr, &move}, options);
}

Diagnostics diagnose(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles,
                     bool eigenvector_condition, std::optional<bool> discrete) {
    require_loop(a, b, gain, poles);
    const detail::DefaultArithmetic arithmetic;
    const detail::Loop loop{a, b, gain};
    if (auto found =
            eigenvector_condition ? std::nullopt : check_small(loop, poles, {discrete, poles}))
        return std::move(*found);
    const detail::Target target(a, poles, {discrete, poles}, {});
    return report(examine(loop, target, eigenvector_condition, {}), loop, target, nullptr, {});
}

double fragility(MatrixView a, MatrixView b, MatrixView gain, const std::vector<Complex>& poles,
                 std::optional<bool> discrete) {
    require_loop(a, b, gain, poles);
    const detail::DefaultArithmetic arithmetic;
    return detail::fragility_of({a, b, gain}, poles, {discrete, poles}, {});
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
    options.method = Method::implicit_shift;
    options.precision = precision;
    options.check = false;
    options.tol = 0;  // no reduction has put rounding errors on this subdiagonal
    options.interrupt = interrupt;
    try {
        const Matrix row = detail::place_all({a, b, false, options}, poles).gain;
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
