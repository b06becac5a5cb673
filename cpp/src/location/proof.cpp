// V^-1 A V = D + E, with D block diagonal and each block's eigenvalues in one zone. If for every z
// on the boundary the least singular value of D - z I exceeds |E|, no eigenvalue crosses on the way
// from D to D + E. The inertia theorem supplies that bound, block by block.
#include "location/proof.hpp"

#include <utility>

#include "core/rounding.hpp"
#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"
#include "location/residual.hpp"
#include "location/zones.hpp"
#include "reduction/units.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {
namespace {

/// Relative, in each entry. It covers 4 eps in a polynomial's coefficients, and their division.
constexpr double input_uncertainty = 16 * epsilon;

template <class T>
T narrowed(Complex z) {
    if constexpr (std::is_same_v<T, double>) {
        return z.real();
    } else {
        return z;
    }
}

/// How much a block with its eigenvalues within the fence can change before one reaches it.
///
/// With M the block in the fence's coordinates, Q = M X + X M^H or +-(X - M X M^H) is near I.
/// Applied to a left singular vector of M - z I, that bounds the singular value from below.
template <class T>
double margin_within(const Fence& fence, BasicBlock<T> block, const Interrupt& interrupt) {
    const Index n = block.rows;
    const bool is_circle = fence.radius > 0;
    const double sign = is_circle ? -fence.axis.real() : 1;
    BasicMatrix<T> m = copy_of(block);
    add_to_diagonal(m, narrowed<T>(-fence.origin));
    multiply_entries<T>(m, narrowed<T>(is_circle ? 1 / fence.radius : std::conj(fence.axis)));
    BasicMatrix<T> x(n, n);
    add_to_diagonal(x, T(sign));
    solve_hermitian_triangular<T>({is_circle, 1}, m, x, interrupt);

    BasicMatrix<T> q = lapack::product<T>({m}, {x});
    if (is_circle) q = lapack::product<T>({q}, {m, true});
    for (Index e = 0; e < n * n; ++e)
        q.data()[e] = is_circle ? q.data()[e] - x.data()[e] : 2.0 * q.data()[e];
    keep_hermitian_part<T>(q);
    add_to_diagonal(q, T(-sign));

    const double m_size = norm_bound<T>(m);
    const double x_size = norm_bound<T>(x);
    const double terms = 2 * x_size * (is_circle ? 1 + (m_size * m_size) : m_size);
    const double least = 1 - (bound_margin * (norm_bound<T>(q) + (product_rounding(n) * terms)));
    if (std::isnan(least) || least < 0.125) return 0;
    const double ratio = least / x_size;
    return is_circle ? fence.radius * ratio / (1 + std::sqrt(1 + ratio)) : ratio / 2;
}

/// Turns the Schur vectors into V, and returns a bound on the norm of its inverse, or infinity.
template <class T>
double separate(SchurForm<T>& form, const std::vector<Group>& groups, const Interrupt& interrupt) {
    BasicMatrix<T>& v = form.z;
    BasicMatrix<T> inverse_adjoint;
    if (groups.size() > 1) {
        InvariantBases<T> bases = invariant_bases(form.t, groups, interrupt);
        // Bases of like size make V about as well conditioned as it can be.
        for (const Group group : groups) {
            const double factor = std::sqrt(norm_bound(group.columns(bases.left)) /
                                            norm_bound(group.columns(bases.right)));
            multiply_entries(group.columns(bases.right), factor);
            multiply_entries(group.columns(bases.left), 1 / factor);
        }
        bases.left = lapack::product<T>({v}, {bases.left});
        v = lapack::product<T>({v}, {bases.right});
        inverse_adjoint = std::move(bases.left);
    }
    const BasicBlock<T> w = groups.size() > 1 ? inverse_adjoint : v;
    const double w_size = norm_bound(w);
    if (interrupt) interrupt();
    BasicMatrix<T> error = lapack::product<T>({w, true}, {v});
    add_to_diagonal(error, T(-1));
    const double defect =
        norm_bound<T>(error) + (product_rounding(v.rows()) * w_size * norm_bound<T>(v));
    return defect > 0.5 ? infinity : w_size / (1 - defect);
}

/// The largest |E| under which every group stays in its zone. Not positive if one is not in it.
template <class T>
double least_margin(SchurForm<T>& form, const std::vector<Group>& groups, const Zones& zones,
                    const Interrupt& interrupt) {
    double least = infinity;
    for (const Group group : groups) {
        const Zone& zone = zones[group.label];
        for (Index i = group.first; i < group.end(); ++i) {
            if (zone.depth(form.values[i]) <= 0) return 0;
        }
        const BasicBlock<T> block = group.diagonal_block(form.t);
        for (const Fence& fence : zone.fences) {
            // This also covers the rounding of the depths above, and of the change of coordinates.
            const double misplacement =
                zones.slack() * (norm_bound(block) + std::abs(fence.origin) + fence.radius);
            least = std::min(
                least, (margin_within(fence, block, interrupt) / bound_margin) - misplacement);
        }
    }
    return least;
}

template <class T>
Count estimate(BasicMatrix<T>& a, const std::vector<Complex>& values, const Zones& zones) {
    const double noise = (product_rounding(a.rows()) + zones.slack()) * norm_bound<T>(a);
    Count count;
    count.proved = false;
    for (const Complex z : values) {
        const Zone& zone = zones[zones.label(z)];
        if (zone.depth(z) <= noise) {
            ++count.boundary;
        } else {
            ++(zone.is_inside ? count.inside : count.outside);
        }
    }
    return count;
}

template <class T>
Count count_from(BasicMatrix<T> a, SchurForm<T> form, const Zones& zones,
                 const Interrupt& interrupt) {
    Count estimated = estimate(a, form.values, zones);
    if (estimated.boundary > 0) return estimated;

    std::vector<Index> labels(form.values.size());
    std::transform(form.values.begin(), form.values.end(), labels.begin(),
                   [&](Complex z) { return zones.label(z); });
    const std::vector<Group> groups = gather(form, labels, interrupt);
    const double margin = least_margin(form, groups, zones, interrupt);
    if (margin <= 0) return estimated;

    // E is V^-1 times the residual, for any matrix within the input's uncertainty.
    const double inverse_size = separate(form, groups, interrupt);
    const double allowed =
        (margin / inverse_size) - (input_uncertainty * norm_bound<T>(a) * norm_bound<T>(form.z));
    const bool is_proved =
        allowed > 0 &&
        (residual_bound(a, form.z, form.t, groups) < allowed ||
         tight_residual_bound(std::move(a), form.z, std::move(form.t), groups) < allowed);
    if (!is_proved) return estimated;
    Count count;
    for (const Group group : groups)
        (zones[group.label].is_inside ? count.inside : count.outside) += group.count;
    return count;
}

}  // namespace

template <class T>
Count prove_count(BasicMatrix<T> a, const Region& region, const Interrupt& interrupt) {
    const std::vector<int> units = balancing_units(a, interrupt);
    const int exponent = std::max(
        {exponent_in_units(a, units, -1, units, 1), Zones::exponent_of_size(region), -2000});
    change_entry_units(a, units, -1, units, 1, -exponent);
    const Zones zones(region, exponent);
    SchurForm<T> form = schur_form(a, true);
    if (interrupt) interrupt();
    if constexpr (std::is_same_v<T, double>) {
        if (!zones.are_real()) {
            SchurForm<Complex> split = triangular_form(std::exchange(form, {}));
            return count_from(as_complex(std::exchange(a, {})), std::move(split), zones, interrupt);
        }
    }
    return count_from(std::move(a), std::move(form), zones, interrupt);
}

template Count prove_count(Matrix, const Region&, const Interrupt&);
template Count prove_count(ComplexMatrix, const Region&, const Interrupt&);

}  // namespace polewright::detail
