// V^-1 A V = D + E, with D block diagonal and each block's eigenvalues in one zone. If for every z
// on the boundary the least singular value of D - z I exceeds |E|, no eigenvalue crosses on the way
// from D to D + E. The inertia theorem supplies that bound, block by block.
#include "location/proof.hpp"

#include <utility>

#include "core/rounding.hpp"
#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"
#include "location/quotient.hpp"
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

/// A group for each block on the diagonal.
template <class T>
std::vector<Group> single_blocks(const SchurForm<T>& form, const Zones& zones) {
    std::vector<Group> groups;
    for (Index i = 0; i < length(form.values); i = groups.back().end()) {
        const bool is_pair = std::is_same_v<T, double> && form.values[i].imag() != 0;
        groups.push_back({i, is_pair ? 2 : 1, zones.label(form.values[i])});
    }
    return groups;
}

/// `error` bounds the norm of what A lacks, besides its last digits.
template <class T>
Count count_from(BasicMatrix<T> a, double error, SchurForm<T> form, const Zones& zones,
                 const Interrupt& interrupt) {
    Count estimated = estimate(a, form.values, zones);
    if (estimated.boundary > 0) return estimated;

    std::vector<Index> labels(form.values.size());
    std::transform(form.values.begin(), form.values.end(), labels.begin(),
                   [&](Complex z) { return zones.label(z); });
    std::vector<Group> groups = gather(form, labels, interrupt);
    double margin = least_margin(form, groups, zones, interrupt);
    if (margin <= 0) {
        // The inertia theorem squares the eigenvectors' condition, and parting them does not.
        groups = single_blocks(form, zones);
        margin = least_margin(form, groups, zones, interrupt);
    }
    if (margin <= 0) return estimated;

    // E is V^-1 times the residual, for any matrix within the input's uncertainty.
    const double inverse_size = separate(form, groups, interrupt);
    const double allowed =
        (margin / inverse_size) -
        (((input_uncertainty * norm_bound<T>(a)) + error) * norm_bound<T>(form.z));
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

/// The norm of a quotient's error, in these units and divided by 2^exponent.
double error_bound(QuotientError error, const std::vector<int>& units, int exponent) {
    change_entry_units(error.residual, units, -1, units, 1, -exponent);
    change_entry_units(error.defect, units, -1, units, 1, 0);
    const double defect = bound_margin * norm_bound<double>(error.defect);
    return defect > 0.5 ? infinity
                        : bound_margin * norm_bound<double>(error.residual) / (1 - defect);
}

template <class T>
Count count_in_units(BasicMatrix<T> a, std::optional<QuotientError> known,
                     const std::vector<int>& units, const Region& region,
                     const Interrupt& interrupt) {
    const int exponent = std::max(
        {exponent_in_units(a, units, -1, units, 1), Zones::exponent_of_size(region), -2000});
    change_entry_units(a, units, -1, units, 1, -exponent);
    const double error = known ? error_bound(std::move(*known), units, exponent) : 0;
    SchurForm<T> form = schur_form(a, true);
    const Zones zones(region, exponent, form.values);
    if (interrupt) interrupt();
    if constexpr (std::is_same_v<T, double>) {
        if (!zones.are_real()) {
            SchurForm<Complex> split = triangular_form(std::exchange(form, {}));
            return count_from(as_complex(std::exchange(a, {})), error, std::move(split), zones,
                              interrupt);
        }
    }
    return count_from(std::move(a), error, std::move(form), zones, interrupt);
}

/// For F^-1 G. If that overflows, nothing is known, and every eigenvalue is left on the boundary.
template <class T>
Count count_quotient(UncertainMatrix<T> g, UncertainMatrix<T> f, const Region& region,
                     const Interrupt& interrupt) {
    std::optional<QuotientError> error = divide(g, std::move(f), input_uncertainty, interrupt);
    if (!error) return {0, g.value.rows(), 0, false, {}};
    // The errors take part, or balancing could magnify them where the quotient has zeros.
    Matrix sizes = absolute_entries(g.value);
    add_multiple(1, error->residual, sizes);
    if (largest_entry(sizes) == infinity) return {0, g.value.rows(), 0, false, {}};
    return count_in_units(std::move(g.value), std::move(error), balancing_units(sizes, interrupt),
                          region, interrupt);
}

/// By the eigenvalues of (A - z E)^-1 E for a z on the boundary, which an ill-conditioned E does
/// not spoil.
template <class T>
Count count_inverted(UncertainMatrix<T> a, const UncertainMatrix<T>& e, const Inversion& inversion,
                     const Interrupt& interrupt) {
    a.add(narrowed<T>(-inversion.center), e);
    a.add(inversion.offset, e);
    UncertainMatrix<T> scaled(BasicMatrix<T>(e.value.rows(), e.value.rows()));
    scaled.add(inversion.scale, e);
    return count_quotient(std::move(scaled), std::move(a), inversion.region, interrupt);
}

template <class T, class From>
UncertainMatrix<T> as_uncertain(const BasicMatrix<From>& m) {
    if constexpr (std::is_same_v<T, From>) {
        return UncertainMatrix<T>(m);
    } else {
        return UncertainMatrix<T>(as_complex(m));
    }
}

}  // namespace

template <class T>
Count prove_count(BasicMatrix<T> a, const Region& region, const Interrupt& interrupt) {
    const std::vector<int> units = balancing_units(a, interrupt);
    return count_in_units(std::move(a), {}, units, region, interrupt);
}

template <class T>
Count prove_count(BasicMatrix<T> a, Matrix e, const Region& region, const Interrupt& interrupt) {
    const PencilUnits units = descriptor_units(absolute_entries(a), e);
    change_entry_units(a, units.rows, -1, units.columns, 1, 0);
    e = units.of(e);
    Count direct = count_quotient(as_uncertain<T>(a), as_uncertain<T>(e), region, interrupt);
    if (direct.proved || !Zones::parts_of(region).empty()) return direct;

    const Inversion inversion = Zones::inversion(region);
    Count inverted =
        inversion.center.imag() == 0
            ? count_inverted(as_uncertain<T>(a), as_uncertain<T>(e), inversion, interrupt)
            : count_inverted(as_uncertain<Complex>(a), as_uncertain<Complex>(e), inversion,
                             interrupt);
    return inverted.proved ? inverted : direct;
}

template Count prove_count(Matrix, const Region&, const Interrupt&);
template Count prove_count(ComplexMatrix, const Region&, const Interrupt&);
template Count prove_count(Matrix, Matrix, const Region&, const Interrupt&);
template Count prove_count(ComplexMatrix, Matrix, const Region&, const Interrupt&);

}  // namespace polewright::detail
