// Arithmetic for code that runs one small system in each lane. V is a Vector or, for a lone system,
// a double, and a Number is V or Twice<V>. No operation looks at another lane, and each rounds
// alike in both, so a system's bits do not depend on its company.
#pragma once

#include <type_traits>

#include "kernels/rotation.hpp"

namespace polewright::kernels {
namespace {

template <class V>
constexpr Index width_of = std::is_same_v<V, double> ? 1 : lanes;

template <class V>
using Bits = std::conditional_t<width_of<V> == 1, std::int64_t, Mask>;

/// The result of a comparison: a bool, or a Mask.
template <class V>
using Truth = decltype(V{} < V{});

template <class To, class From>
POLEWRIGHT_INLINE To same_bits(From x) {
    static_assert(sizeof(To) == sizeof(From));
    To result;
    __builtin_memcpy(&result, &x, sizeof result);
    return result;
}

template <class V>
POLEWRIGHT_INLINE V constant(double x) {
    return x - V{};
}

/// value(lane) in each lane.
template <class V, class Value, int... Lane>
POLEWRIGHT_INLINE V by_lane(const Value& value, std::integer_sequence<int, Lane...> /*lanes*/) {
    return V{value(Lane)...};
}
template <class V, class Value>
POLEWRIGHT_INLINE V by_lane(const Value& value) {
    return by_lane<V>(value, std::make_integer_sequence<int, width_of<V>>{});
}

POLEWRIGHT_INLINE double lane_of(double x, Index /*lane*/) { return x; }
POLEWRIGHT_INLINE double lane_of(Vector x, Index lane) { return x[lane]; }
POLEWRIGHT_INLINE bool lane_of(bool x, Index /*lane*/) { return x; }
POLEWRIGHT_INLINE bool lane_of(Truth<Vector> x, Index lane) { return x[lane] != 0; }

POLEWRIGHT_INLINE bool in_any_lane(bool x) { return x; }
POLEWRIGHT_INLINE bool in_any_lane(Truth<Vector> x) {
#if defined(__FMA__) && POLEWRIGHT_LANES == 8
    return _mm512_movepi64_mask(reinterpret_cast<__m512i>(x)) != 0;
#elif defined(__FMA__) && POLEWRIGHT_LANES == 4
    return _mm256_movemask_pd(same_bits<Vector>(x)) != 0;
#else
    return (x[0] | x[1]) != 0;
#endif
}

POLEWRIGHT_INLINE double keep_bits(double x, std::int64_t bits) {
    return same_bits<double>(same_bits<std::int64_t>(x) & bits);
}
POLEWRIGHT_INLINE Vector keep_bits(Vector x, std::int64_t bits) {
    return same_bits<Vector>(same_bits<Mask>(x) & bits);
}

POLEWRIGHT_INLINE double size_of(double x) { return __builtin_fabs(x); }
POLEWRIGHT_INLINE Vector size_of(Vector x) { return keep_bits(x, INT64_MAX); }

/// The largest power of two that is not above |x|.
template <class V>
POLEWRIGHT_INLINE V power_below(V x) {
    return keep_bits(x, std::int64_t{0x7ff} << 52);
}

/// 1 / x for a power of two, without a division.
template <class V>
POLEWRIGHT_INLINE V inverse_power(V x) {
    return same_bits<V>((std::int64_t{0x7fe} << 52) - same_bits<Bits<V>>(x));
}

template <class V>
POLEWRIGHT_INLINE V greater_of(V x, V y) {
    return x < y ? y : x;
}
/// The greater of two sizes, by their bits. That is quicker, and puts NaN above all.
template <class V>
POLEWRIGHT_INLINE V wider_of(V x, V y) {
    return same_bits<V>(greater_of(same_bits<Bits<V>>(x), same_bits<Bits<V>>(y)));
}
template <class V>
POLEWRIGHT_INLINE V lesser_of(V x, V y) {
    return y < x ? y : x;
}

POLEWRIGHT_INLINE Vector leading(Vector x) { return x; }
POLEWRIGHT_INLINE Vector leading(Twice<Vector> x) { return x.high; }

template <class V>
POLEWRIGHT_INLINE V choose(Truth<V> condition, V x, V y) {
    return condition ? x : y;
}
template <class V>
POLEWRIGHT_INLINE Twice<V> choose(Truth<V> condition, Twice<V> x, Twice<V> y) {
    return {condition ? x.high : y.high, condition ? x.low : y.low};
}

template <class V>
POLEWRIGHT_INLINE V reciprocal(V x) {
    return 1 / x;
}
template <class V>
POLEWRIGHT_INLINE Twice<V> reciprocal(Twice<V> x) {
    const V first = 1 / x.high;
    const Twice<V> product = exact_product(first, x.high);
    return renormalize(first, first * ((1 - product.high) - mul_add(first, x.low, product.low)));
}

template <class V>
POLEWRIGHT_INLINE V reciprocal_root(V x) {
    return 1 / square_root(x);
}
template <class V>
POLEWRIGHT_INLINE Twice<V> reciprocal_root(Twice<V> x) {
    const V first = 1 / square_root(x.high);
    const Twice<V> product = loose_product(exact_product(first, first), x);
    return renormalize(first, 0.5 * first * ((1 - product.high) - product.low));
}

/// A sum of products. In double-double its parts are put in order only once, at the end.
template <class V>
struct Sum {
    V total;

    POLEWRIGHT_INLINE void add(V x, V y) { total = mul_add(x, y, total); }
    POLEWRIGHT_INLINE V value() const { return total; }
};
template <class V>
struct Sum<Twice<V>> {
    Twice<V> total;

    POLEWRIGHT_INLINE void add(Twice<V> x, Twice<V> y) {
        const Twice<V> product = loose_product(x, y);
        const Twice<V> sum = exact_sum(total.high, product.high);
        total = {sum.high, total.low + (sum.low + product.low)};
    }
    POLEWRIGHT_INLINE Twice<V> value() const { return exact_sum(total.high, total.low); }
};

}  // namespace
}  // namespace polewright::kernels
