// The public distance: scale the pair, search, and build the change that attains the upper bound.
#include "polewright/distance.hpp"

#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "distance/real_pairs.hpp"
#include "distance/search.hpp"
#include "lapack/lapack.hpp"
#include "reduction/paths.hpp"

namespace polewright {
namespace {

using namespace detail;

/// -u u^H (M - zI), which leaves u^H nothing of that matrix. M is scaled by 2^-exponent.
ComplexMatrix cancelling_change(const std::vector<Complex>& u, MatrixView m, Complex z,
                                int exponent) {
    ComplexMatrix change(m.rows(), m.cols());
    for (Index j = 0; j < m.cols(); ++j) {
        Complex entry = z == 0.0 ? 0 : -z * std::conj(u[j]);
        for (Index i = 0; i < m.rows(); ++i) entry += std::conj(u[i]) * m(i, j);
        for (Index i = 0; i < m.rows(); ++i) change(i, j) = scale_binary(-u[i] * entry, exponent);
    }
    return change;
}

/// A pole of the states that no path reaches. The distance is then exactly zero.
std::optional<Complex> cut_off_pole(MatrixView a, MatrixView b, bool real_axis) {
    const std::vector<Index> states = follow_paths(a, b).cut_off;
    Matrix block = submatrix(a, states, states);
    for (const Complex pole : lapack::eigenvalues(block)) {
        require_in_range({pole}, "a pole of A");
        if (!real_axis || pole.imag() == 0) return pole;
    }
    return {};
}

std::string explain(const Distance& result, bool out_of_budget) {
    const std::string bracket = "; the distance lies between " + to_text(result.lower, 9) +
                                " and " + to_text(result.upper, 9);
    if (out_of_budget) {
        return "the bracket did not close to rtol within max_evaluations" + bracket;
    }
    return "rounding, about eps times the norm of [A B], keeps the bracket from closing to rtol" +
           bracket;
}

}  // namespace

Distance distance_to_uncontrollability(MatrixView a, MatrixView b, const DistanceOptions& options) {
    require_pair(a, b);
    require_tolerance(options.rtol, "rtol");
    require_positive(options.max_evaluations, "max_evaluations");
    const Index n = a.rows();
    if (n == 0) return {infinity, infinity, true, 0, {}, ComplexMatrix(0, b.cols()), 0, {}};

    if (const std::optional<Complex> pole = cut_off_pole(a, b, options.real_axis)) {
        if (options.progress) options.progress(0, 0, 0);
        return {0, 0, true, *pole, ComplexMatrix(n, n), ComplexMatrix(n, b.cols()), 0, {}};
    }

    Matrix both = side_by_side(a, b);
    const int exponent = normalize(both);
    const MatrixView scaled_a = part(both, 0, 0, n, n);
    const MatrixView scaled_b = part(both, 0, n, n, b.cols());
    Bracket found = bracket_minimum(Pencil(scaled_a, scaled_b), exponent, options);

    Sample& best = found.best;
    if (best.point.imag() < 0) {
        best.point = std::conj(best.point);
        for (Complex& entry : best.left) entry = std::conj(entry);
    }
    Distance result{std::ldexp(found.lower, exponent),
                    std::ldexp(best.value, exponent),
                    found.converged,
                    scale_binary(best.point, exponent),
                    cancelling_change(best.left, scaled_a, best.point, exponent),
                    cancelling_change(best.left, scaled_b, 0, exponent),
                    found.evaluations,
                    {}};
    if (best.is_plane) {
        RealChange real = cut_off_plane(both, best.left);
        scale_binary(real.change, exponent);
        result.point = scale_binary(real.pole, exponent);
        result.delta_a = as_complex(part(real.change, 0, 0, n, n));
        result.delta_b = as_complex(part(real.change, 0, n, n, b.cols()));
    }
    require_in_range({result.upper, result.point},
                     "the distance, or the point where it is reached,");
    if (!result.converged) result.warning = explain(result, found.is_out_of_budget);
    return result;
}

}  // namespace polewright
