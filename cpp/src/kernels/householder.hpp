// Householder reduction of [b A] to controller Hessenberg form, for double-double, which LAPACK
// lacks, and for orders at which LAPACK's calls cost more than their arithmetic.
#pragma once

#include "kernels/products.hpp"

namespace polewright::kernels {
namespace {

/// Replaces x[head, end) by its norm and the reflector that maps it there. Returns tau.
template <class Scalar>
Scalar make_reflector(Span<Scalar> x, Index head, Index end) {
    const auto tail_squares = [&] {
        Scalar sum{0};
        for (Index i = head + 1; i < end; ++i) sum = mul_add(x.get(i), x.get(i), sum);
        return sum;
    };
    Scalar squares = tail_squares();
    // The matrix is normalized, so squares can only underflow.
    Scalar shrink{1};
    if (__builtin_expect(leading(squares) < 0x1p-600, false)) {
        Index nonzero = head + 1;
        while (nonzero < end && leading(x.get(nonzero)) == 0) ++nonzero;
        if (nonzero == end) return Scalar{0};
        if (magnitude(x.get(head)) < 0x1p-300) {
            for (Index i = head; i < end; ++i) x.set(i, x.get(i) * Scalar{0x1p600});
            squares = tail_squares();
            shrink = Scalar{0x1p-600};
        }
    }
    const Scalar alpha = x.get(head);
    squares = mul_add(alpha, alpha, squares);
    const Scalar beta = square_root(squares) * Scalar{__builtin_copysign(1.0, -leading(alpha))};
    const Scalar factor = Scalar{1} / (alpha - beta);
    for (Index i = head + 1; i < end; ++i) x.set(i, x.get(i) * factor);
    x.set(head, beta * shrink);
    return (beta - alpha) / beta;
}

/// Writes reflector k out in whole vectors, so that the loops over it need no masks.
template <class Scalar>
void unpack_reflector(const SystemMatrix& system, Index k, Span<Scalar> v) {
    using Pack = typename Span<Scalar>::Pack;
    const auto stored = Span<Scalar>(system.matrix) + ((k - 1) * system.stride);
    const Index first = round_down(k);
    const Pack head = splice(Pack{}, broadcast(Scalar{1}), k - first);
    v.store(first, splice(head, stored.load(first), k + 1 - first));
    for (Index i = first + lanes; i < system.order; i += lanes) v.store(i, stored.load(i));
}

/// Reflects Count columns from column j on, and adds their share of A v to y. Together they share
/// the loads of v and y, and their sums do not wait for each other. v is zero above row `first`.
template <int Count, class Scalar>
POLEWRIGHT_INLINE void reflect_columns(const SystemMatrix& system, Index j, Index first, Scalar tau,
                                       Span<Scalar> v, Span<Scalar> y) {
    using Pack = typename Span<Scalar>::Pack;
    const Index n = system.order;
    const Index stride = system.stride;
    const Span<Scalar> a = Span<Scalar>(system.matrix) + (j * stride);
    Pack factors[Count] = {};
    for (Index i = first; i < n; i += lanes) {
        for (int c = 0; c < Count; ++c)
            factors[c] = mul_add(v.load(i), a.load(i + (c * stride)), factors[c]);
    }
    Pack shares[Count];
    for (int c = 0; c < Count; ++c) {
        factors[c] = broadcast(-tau * sum_lanes(factors[c]));
        shares[c] = broadcast(v.get(j + c));
    }
    for (Index i = 0; i < first; i += lanes) {
        Pack sum = y.load(i);
        for (int c = 0; c < Count; ++c) sum = mul_add(shares[c], a.load(i + (c * stride)), sum);
        y.store(i, sum);
    }
    for (Index i = first; i < n; i += lanes) {
        Pack sum = y.load(i);
        const Pack reflector = v.load(i);
        for (int c = 0; c < Count; ++c) {
            const Pack entries = mul_add(factors[c], reflector, a.load(i + (c * stride)));
            a.store(i + (c * stride), entries);
            sum = mul_add(shares[c], entries, sum);
        }
        y.store(i, sum);
    }
}

template <class Scalar>
void reduce(const SystemMatrix& system, Array scratch, Poll hook) {
    const Index n = system.order;
    const Index stride = system.stride;
    const Span<Scalar> a(system.matrix);
    const Span<Scalar> v(scratch);
    const Span<Scalar> y = v + stride;
    for (Index k = 0; k + 1 < n; ++k) {
        const Scalar tau = make_reflector(a + ((k - 1) * stride), k, n);
        Span<Scalar>(system.tau).set(k, tau);
        if (leading(tau) == 0) continue;
        unpack_reflector(system, k, v);
        const Index first = round_down(k);

        // A <- (I - tau v v') A and y <- A v, while each column is in cache.
        for (Index i = 0; i < n; i += lanes) y.store(i, broadcast(Scalar{0}));
        constexpr int together = Span<Scalar>::extended ? 2 : 4;
        Index next = k;
        for (; next + together <= n; next += together)
            reflect_columns<together>(system, next, first, tau, v, y);
        for (; next < n; ++next) reflect_columns<1>(system, next, first, tau, v, y);
        // A <- A - tau y v'.
        for (Index j = k; j < n; ++j) add_multiple(-tau * v.get(j), y, a + (j * stride), 0, n);
        poll(hook);
    }
}

/// Applies reflector k to x. `v` is scratch.
template <class Scalar>
void reflect_vector(const SystemMatrix& system, Index k, Span<Scalar> x, Span<Scalar> v) {
    const Scalar tau = Span<Scalar>(system.tau).get(k);
    if (leading(tau) == 0) return;
    unpack_reflector(system, k, v);
    const Index first = round_down(k);
    add_multiple(-tau * dot(v, x, first, system.order), v, x, first, system.order);
}

template <class Scalar>
void apply_reflectors(const SystemMatrix& system, Array vector, Array scratch) {
    for (Index k = system.order - 2; k >= 0; --k)
        reflect_vector(system, k, Span<Scalar>(vector), Span<Scalar>(scratch));
}

}  // namespace
}  // namespace polewright::kernels
