#include "equations/reduced_equation.hpp"

#include "lapack/lapack.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

/// Takes `a` in, in balanced units if asked, and finds the exponent of its largest entry.
template <class T>
SchurFactor<T> begin_factor(BasicMatrix<T> a, bool balanced, const Interrupt& interrupt) {
    SchurFactor<T> factor;
    factor.units.resize(a.rows());
    if (balanced) {
        factor.units = balancing_units(a, interrupt);
        BasicMatrix<T> scaled = a;
        change_entry_units(scaled, factor.units, -1, factor.units, 1, 0);
        if (largest_entry(as_doubles(scaled)) < infinity) {
            a = std::move(scaled);
        } else {
            factor.units.assign(a.rows(), 0);
        }
    }
    factor.exponent = std::max(exponent_or_absent(largest_entry(as_doubles(a))), -1074);
    factor.s = std::move(a);
    return factor;
}

template <class T>
void finish_factor(SchurFactor<T>& factor, const Interrupt& interrupt) {
    const Index n = factor.s.rows();
    scale_binary(as_doubles(factor.s), -factor.exponent);
    factor.size = frobenius_norm(as_doubles(factor.s)) / std::sqrt(static_cast<double>(n));
    factor.u = BasicMatrix<T>(n, n);
    factor.values = lapack::schur(BasicBlock<T>(factor.s), BasicBlock<T>(factor.u));
    for (const Complex value : factor.values) factor.size = std::max(factor.size, std::abs(value));
    factor.is_exact = std::count(factor.u.data(), factor.u.data() + (n * n), T(0)) == n * (n - 1);
    if (interrupt) interrupt();
}

template <class T>
bool is_exactly_diagonal(const SchurFactor<T>& factor) {
    const Index n = factor.s.rows();
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            if (i != j && factor.s(i, j) != T(0)) return false;
        }
    }
    return factor.is_exact;
}

/// Whether the eigenvalue is an entry of the matrix as given, and so has no error at all.
template <class T>
bool is_entry(Complex value, const SchurFactor<T>& factor) {
    return factor.is_exact && (std::is_same_v<T, Complex> || value.imag() == 0);
}

/// C <- X Y. If that is `hermitian`, only the panels on and above the diagonal are multiplied.
template <class T>
void multiply_into(BasicMatrix<T>& c, BasicBlock<T> x, lapack::Factor<T> y, bool hermitian) {
    const Index n = c.cols();
    const Index width = hermitian ? 128 : n;
    if (n <= width) return lapack::update(T(1), {x}, y, T(0), BasicBlock<T>(c));
    for (Index j = 0; j < n; j += width) {
        const Index count = std::min(width, n - j);
        const BasicBlock<T> panel =
            y.adjoint ? y.matrix.part(j, 0, count, n) : y.matrix.part(0, j, n, count);
        lapack::update(T(1), {x.part(0, 0, j + count, n)}, {panel, y.adjoint}, T(0),
                       BasicBlock<T>(c).part(0, j, j + count, count));
    }
    for_upper_triangle(
        n, [&](Index i, Index j) { c(j, i) = i == j ? std::real(c(i, i)) : conjugate(c(i, j)); });
}

/// How far rounding may have moved the eigenvalue `value`, found by trying noise of that size.
/// The noise must outweigh the Schur form's own error, which has already split a defective one.
template <class T>
double scatter_of(Complex value, const SchurFactor<T>& factor) {
    const Index n = factor.s.rows();
    const double rounding = 8 * static_cast<double>(n) * epsilon * factor.size;
    double scatter = 0;
    for (std::uint64_t seed = 1; seed <= 2 && !factor.is_exact; ++seed) {
        const Matrix noise = uniform_matrix(n, n, seed);
        BasicMatrix<T> disturbed = factor.s;

        for (Index e = 0; e < n * n; ++e) disturbed.data()[e] += rounding * noise.data()[e];
        double nearest = infinity;
        for (const Complex moved : lapack::schur(BasicBlock<T>(disturbed), BasicBlock<T>())) {
            nearest = std::min(nearest, std::abs(moved - value));
        }
        scatter = std::max(scatter, nearest);
    }
    return scatter;
}

}  // namespace

template <class T>
ReducedEquation<T>::ReducedEquation(BasicMatrix<T> a, std::optional<BasicMatrix<T>> g,
                                    bool discrete, bool balanced, const Interrupt& interrupt)
    : form_{discrete, 1},
      left_(begin_factor(std::move(a), balanced, interrupt)),
      interrupt_(interrupt) {
    if (g) right_ = begin_factor(std::move(*g), balanced, interrupt);
    if (!discrete) {
        left_.exponent = right().exponent = std::max(left_.exponent, right().exponent);
    } else if (const int sum = left_.exponent + right().exponent; sum > 0) {
        form_.shift = scale_binary(1.0, -sum);
    } else {
        // The second term dominates, so it is the one to keep at size 1.
        left_.exponent = right_ ? -right_->exponent : 0;
    }
    finish_factor(left_, interrupt);
    if (right_) finish_factor(*right_, interrupt);
    measure_separation();
}

template <class T>
void ReducedEquation<T>::solve_reduced(BasicMatrix<T>& f, bool hermitian) {
    if (hermitian) return solve_hermitian_triangular<T>(form_, left_.s, f, interrupt_);
    solve_triangular<T>(form_, left_.s, right().s, f, interrupt_);
}

template <class T>
void ReducedEquation<T>::measure_separation() {
    const SchurFactor<T>& g = right();
    // With diagonal matrices each entry of X is one division, which only its own terms affect.
    const bool entrywise = is_exactly_diagonal(left_) && is_exactly_diagonal(g);
    const double size = form_.discrete ? (left_.size * g.size) + form_.shift : left_.size + g.size;
    double gap = infinity;  // relative
    Complex left;
    Complex other;
    for (const Complex x : left_.values) {
        for (const Complex value : g.values) {
            const Complex y = std::conj(value);
            const double distance = rough_size(form_.discrete ? (x * y) - form_.shift : x + y);
            const double own = form_.discrete ? form_.shift : rough_size(x);
            const double uncertainty = is_entry(x, left_) && is_entry(y, g) ? 0 : 4 * epsilon * own;
            const double relative =
                distance <= uncertainty ? 0 : distance / (entrywise ? own : size);
            if (relative > gap) continue;
            gap = relative;
            left = x;
            other = value;
        }
    }
    separation_ = {std::max(1 / gap, 1.0),
                   gap == 0,
                   false,
                   false,
                   scale_binary(left, left_.exponent),
                   scale_binary(std::conj(other), g.exponent)};
    if (separation_.is_singular || entrywise) return;

    // Far from normal, an operator can be nearly singular with its eigenvalues well apart. Rounding
    // errors are much like a random right side, so see how one of those grows.
    const Index m = left_.s.rows();
    const Index n = g.s.rows();
    BasicMatrix<T> probe(m, n);
    std::copy_n(uniform_matrix(m, n, 0).data(), m * n, probe.data());
    if (!right_) keep_hermitian_part<T>(probe);
    const double before = frobenius_norm(as_doubles(probe));
    solve_reduced(probe, !right_);
    const double growth = largest_entry(as_doubles(probe)) > 0x1p500
                              ? infinity
                              : frobenius_norm(as_doubles(probe)) / before;

    separation_.is_far_from_normal = size * growth > 1e4 * separation_.condition;
    separation_.condition = std::max(separation_.condition, size * growth);

    // However ill conditioned, it is singular only if rounding could close the gap.
    const double rounding = 4 * static_cast<double>(m + n) * epsilon;
    if ((left_.is_exact && g.is_exact) || rounding * separation_.condition < 1) return;
    const auto closes_gap = [&] {
        const double scatter = (scatter_of(left, left_) * (form_.discrete ? std::abs(other) : 1)) +
                               (scatter_of(other, g) * (form_.discrete ? std::abs(left) : 1));
        return gap * size <= 8 * scatter;
    };
    separation_.is_singular = gap <= rounding;
    separation_.may_be_singular = !separation_.is_singular && closes_gap();
}

template <class T>
void ReducedEquation<T>::solve(BasicMatrix<T>& c) {
    SchurFactor<T>& g = right();
    const bool hermitian = !right_ && is_hermitian_to_rounding(c);
    if (hermitian) keep_hermitian_part<T>(c);
    // The exponent comes out first, so that the change of units cannot overflow.
    const int exponent = exponent_in_units(c, left_.units, -1, g.units, -1);
    if (exponent == absent) return;
    change_entry_units(c, left_.units, -1, g.units, -1, -exponent);

    BasicMatrix<T> half(c.rows(), c.cols());
    using Part = BasicBlock<T>;
    lapack::update(T(1), {left_.u, true}, {c}, T(0), Part(half));
    multiply_into<T>(c, half, {g.u}, hermitian);
    solve_reduced(c, hermitian);
    lapack::update(T(1), {left_.u}, {c}, T(0), Part(half));
    multiply_into<T>(c, half, {g.u, true}, hermitian);
    change_entry_units(c, left_.units, 1, g.units, 1,
                       exponent - left_.exponent - (form_.discrete ? g.exponent : 0));
}

template class ReducedEquation<double>;
template class ReducedEquation<Complex>;

}  // namespace polewright::detail
