// Householder reduction of [b A] to controller Hessenberg form, for double-double, which LAPACK
// lacks, and for orders at which LAPACK's calls cost more than their arithmetic.
#pragma once

#include "kernels/products.hpp"

namespace polewright::kernels {
namespace {

/// Replaces x[head, end) by its norm and the reflector that maps it there. Returns tau.
template <class Scalar>
Scalar make_reflector(Span<Scalar> x, Index head, Index end) {
    double largest = 0;
    for (Index i = head + 1; i < end; ++i) {
        const double size = magnitude(x.get(i));
        largest = size > largest ? size : largest;
    }
    if (largest == 0) return Scalar{0};

    // The matrix is normalized, so squares can only underflow.
    const double boost = largest + magnitude(x.get(head)) < 0x1p-300 ? 0x1p600 : 1;
    Scalar squares{0};
    for (Index i = head; i < end; ++i) {
        const Scalar entry = x.get(i) * Scalar{boost};
        x.set(i, entry);
        squares = mul_add(entry, entry, squares);
    }
    const Scalar alpha = x.get(head);
    const Scalar beta = leading(alpha) < 0 ? square_root(squares) : -square_root(squares);
    const Scalar factor = Scalar{1} / (alpha - beta);
    for (Index i = head + 1; i < end; ++i) x.set(i, x.get(i) * factor);
    x.set(head, beta * Scalar{1 / boost});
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

template <class Scalar>
void reduce(const SystemMatrix& system, Array scratch, Poll hook) {
    const Index n = system.order;
    const Index stride = system.stride;
    const Span<Scalar> a(system.matrix);
    const Span<Scalar> v(scratch);
    const Span<Scalar> y = v + stride;
    for (Index k = 0; k < n; ++k) {
        const Scalar tau = make_reflector(a + ((k - 1) * stride), k, n);
        Span<Scalar>(system.tau).set(k, tau);
        if (leading(tau) == 0) continue;
        unpack_reflector(system, k, v);
        const Index first = round_down(k);

        // A <- (I - tau v v') A and y <- A v, while each column is in cache.
        for (Index i = 0; i < n; i += lanes) y.store(i, broadcast(Scalar{0}));
        for (Index j = k; j < n; ++j) {
            const Span<Scalar> column = a + (j * stride);
            add_multiple(-tau * dot(v, column, first, n), v, column, first, n);
            add_multiple(v.get(j), column, y, 0, n);
        }
        // A <- A - tau y v'.
        for (Index j = k; j < n; ++j) add_multiple(-tau * v.get(j), y, a + (j * stride), 0, n);
        poll(hook);
    }
}

template <class Scalar>
void apply_reflectors(const SystemMatrix& system, Array vector, Array scratch) {
    const Span<Scalar> x(vector);
    const Span<Scalar> v(scratch);
    for (Index k = system.order - 1; k >= 0; --k) {
        const Scalar tau = Span<Scalar>(system.tau).get(k);
        if (leading(tau) == 0) continue;
        unpack_reflector(system, k, v);
        const Index first = round_down(k);
        add_multiple(-tau * dot(v, x, first, system.order), v, x, first, system.order);
    }
}

}  // namespace
}  // namespace polewright::kernels
