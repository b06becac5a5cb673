// Double-double arithmetic on scalars and on vectors (Dekker, "A floating-point technique for
// extending the available precision"). Sums are accurate relative to their operands, not to their
// result, which is all that the error analysis of an orthogonal transformation asks.
#pragma once

#include "kernels/simd.hpp"

#ifdef __FAST_MATH__
#error "polewright's kernels need IEEE arithmetic: build them without -ffast-math"
#endif

namespace polewright::kernels {
namespace {

template <class V>
struct Twice {
    V high;
    V low;

    Twice() = default;  // like a double, so that an array of them costs nothing until it is used
    POLEWRIGHT_INLINE Twice(V leading, V trailing = V{}) : high(leading), low(trailing) {}
};
using DoubleDouble = Twice<double>;

template <class V>
POLEWRIGHT_INLINE Twice<V> exact_sum(V a, V b) {
    const V sum = a + b;
    const V from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
}

template <class V>
POLEWRIGHT_INLINE Twice<V> renormalize(V high, V low) {
    const V sum = high + low;
    return {sum, low - (sum - high)};
}

template <class V>
POLEWRIGHT_INLINE Twice<V> split_in_halves(V x) {
    const V shifted = x * (0x1p27 + 1);
    const V high = shifted - (shifted - x);
    return {high, x - high};
}

template <class V>
POLEWRIGHT_INLINE Twice<V> exact_product(V a, V b) {
    const V product = a * b;
    if constexpr (has_fma) {
        return {product, mul_add(a, b, -product)};
    } else {
        const Twice<V> x = split_in_halves(a);
        const Twice<V> y = split_in_halves(b);
        const V error = (x.high * y.high) - product + (x.high * y.low) + (x.low * y.high);
        return {product, error + (x.low * y.low)};
    }
}

/// A product whose parts may overlap by a few bits: good as an operand of a sum.
template <class V>
POLEWRIGHT_INLINE Twice<V> loose_product(Twice<V> a, Twice<V> b) {
    const Twice<V> p = exact_product(a.high, b.high);
    return {p.high, mul_add(a.high, b.low, mul_add(a.low, b.high, p.low))};
}

template <class V>
POLEWRIGHT_INLINE Twice<V> operator-(Twice<V> a) {
    return {-a.high, -a.low};
}

template <class V>
POLEWRIGHT_INLINE Twice<V> operator+(Twice<V> a, Twice<V> b) {
    const Twice<V> sum = exact_sum(a.high, b.high);
    return renormalize(sum.high, sum.low + (a.low + b.low));
}

template <class V>
POLEWRIGHT_INLINE Twice<V> operator-(Twice<V> a, Twice<V> b) {
    return a + -b;
}

template <class V>
POLEWRIGHT_INLINE Twice<V> operator*(Twice<V> a, Twice<V> b) {
    const Twice<V> p = loose_product(a, b);
    return renormalize(p.high, p.low);
}

template <class V>
POLEWRIGHT_INLINE Twice<V> mul_add(Twice<V> a, Twice<V> b, Twice<V> c) {
    return loose_product(a, b) + c;
}

/// a * b + c * d.
template <class V>
POLEWRIGHT_INLINE Twice<V> dot2(Twice<V> a, Twice<V> b, Twice<V> c, Twice<V> d) {
    return loose_product(a, b) + loose_product(c, d);
}

template <class V>
POLEWRIGHT_INLINE V dot2(V a, V b, V c, V d) {
    return mul_add(a, b, c * d);
}

POLEWRIGHT_INLINE DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double first = a.high / b.high;
    const DoubleDouble rest = mul_add(DoubleDouble{-first}, b, a);
    return renormalize(first, rest.high / b.high);
}

POLEWRIGHT_INLINE double square_root(double x) { return __builtin_sqrt(x); }

POLEWRIGHT_INLINE Vector square_root(Vector x) {
#if defined(__FMA__) && POLEWRIGHT_LANES == 8
    return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__FMA__) && POLEWRIGHT_LANES == 4
    return _mm256_sqrt_pd(x);
#else
    return Vector{square_root(x[0]), square_root(x[1])};
#endif
}

/// For x > 0.
POLEWRIGHT_INLINE DoubleDouble square_root(DoubleDouble x) {
    const double root = square_root(x.high);
    return renormalize(root, (x - exact_product(root, root)).high / (2 * root));
}

POLEWRIGHT_INLINE double leading(double x) { return x; }
POLEWRIGHT_INLINE double leading(DoubleDouble x) { return x.high; }

template <class Scalar>
POLEWRIGHT_INLINE double magnitude(Scalar x) {
    return __builtin_fabs(leading(x));
}

POLEWRIGHT_INLINE double scale_binary(double x, int exponent) {
    return __builtin_ldexp(x, exponent);
}

POLEWRIGHT_INLINE DoubleDouble scale_binary(DoubleDouble x, int exponent) {
    return {scale_binary(x.high, exponent), scale_binary(x.low, exponent)};
}

POLEWRIGHT_INLINE Twice<Vector> broadcast(DoubleDouble x) {
    return {broadcast(x.high), broadcast(x.low)};
}

POLEWRIGHT_INLINE Twice<Vector> splice(Twice<Vector> head, Twice<Vector> tail, Index count) {
    return {splice(head.high, tail.high, count), splice(head.low, tail.low, count)};
}

template <int Size = lanes / 2>
POLEWRIGHT_INLINE double sum_lanes(Vector v) {
    if constexpr (Size == 0) {
        return v[0];
    } else {
        return sum_lanes<Size / 2>(v + swap_groups<Size>(v, EveryLane{}));
    }
}

template <int Size = lanes / 2>
POLEWRIGHT_INLINE DoubleDouble sum_lanes(Twice<Vector> v) {
    if constexpr (Size == 0) {
        return {v.high[0], v.low[0]};
    } else {
        const Twice<Vector> other{swap_groups<Size>(v.high, EveryLane{}),
                                  swap_groups<Size>(v.low, EveryLane{})};
        return sum_lanes<Size / 2>(v + other);
    }
}

}  // namespace
}  // namespace polewright::kernels
