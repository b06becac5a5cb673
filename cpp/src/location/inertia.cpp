// With V the computed eigenvectors, V^H H V is nearly diagonal. H is definite on the span of the
// columns whose diagonal entries exceed all that is off the diagonal, whatever V is.
#include <utility>

#include "core/arithmetic.hpp"
#include "core/rounding.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/location.hpp"
#include "reduction/units.hpp"

namespace polewright {
namespace {

using namespace detail;

/// A congruence by powers of two that brings the largest entry of each row near 1 (Ruiz, "A scaling
/// algorithm to equilibrate both rows and columns norms in matrices").
template <class T>
void equilibrate(BasicMatrix<T>& h) {
    std::vector<int> units(h.rows());
    for (int sweep = 0; sweep < 8; ++sweep) {
        std::vector<int> next = units;
        for (Index j = 0; j < h.cols(); ++j) {
            int largest = absent;
            for (Index i = 0; i < h.rows(); ++i) {
                if (h(i, j) != T(0))
                    largest = std::max(largest, exponent_of(rough_size(h(i, j))) - units[i]);
            }
            if (largest != absent) next[j] += (largest - units[j]) / 2;
        }
        units = std::move(next);
    }
    const int exponent = exponent_in_units(h, units, -1, units, -1);
    if (exponent != absent) change_entry_units(h, units, -1, units, -1, -exponent);
}

template <class T>
Inertia inertia_of(BasicMatrixView<T> given) {
    const DefaultArithmetic arithmetic;
    require_square(given, "H");
    const Index n = given.rows();
    if (n == 0) return {};
    BasicMatrix<T> h(given);
    if (!is_hermitian_to_rounding(h)) throw InputError("H must equal its conjugate transpose");
    equilibrate(h);
    const double h_size = norm_bound<T>(h);
    keep_hermitian_part<T>(h);

    BasicMatrix<T> v = h;
    lapack::hermitian_eigenvalues(BasicBlock<T>(v));
    h = lapack::product<T>({h}, {v});
    h = lapack::product<T>({v, true}, {h});
    std::vector<double> diagonal(n);
    for (Index i = 0; i < n; ++i) diagonal[i] = std::real(std::exchange(h(i, i), T(0)));
    const double v_size = norm_bound<T>(v);
    const double noise = norm_bound<T>(h) + (3 * product_rounding(n) * h_size * v_size * v_size);

    Inertia found;
    for (const double entry : diagonal) {
        found.positive += entry > noise ? 1 : 0;
        found.negative += entry < -noise ? 1 : 0;
    }
    found.undecided = n - found.positive - found.negative;
    return found;
}

}  // namespace

Inertia inertia(MatrixView h) { return inertia_of(h); }
Inertia inertia(ComplexMatrixView h) { return inertia_of(h); }

}  // namespace polewright
