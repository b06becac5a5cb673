// Vectors of doubles for one instruction set. Like all kernel code this has internal linkage, or
// the linker could hand the AVX copy of a function to a processor without AVX.
#pragma once

#include <cstdint>
#include <utility>

#include "kernels/kernels.hpp"

#ifdef __FMA__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#define POLEWRIGHT_INLINE inline __attribute__((always_inline))

namespace polewright::kernels {
namespace {

constexpr Index lanes = POLEWRIGHT_LANES;
using Vector = double __attribute__((vector_size(lanes * sizeof(double))));
using Mask = std::int64_t __attribute__((vector_size(lanes * sizeof(double))));
using EveryLane = std::make_integer_sequence<int, lanes>;

#if defined(__FMA__) || defined(__aarch64__)
constexpr bool has_fma = true;
#else
constexpr bool has_fma = false;
#endif

/// a * b + c, rounded once where the processor can.
POLEWRIGHT_INLINE double mul_add(double a, double b, double c) {
    if constexpr (has_fma) {
        return __builtin_fma(a, b, c);
    } else {
        return (a * b) + c;
    }
}

POLEWRIGHT_INLINE Vector mul_add(Vector a, Vector b, Vector c) {
#if defined(__FMA__) && POLEWRIGHT_LANES == 8
    return _mm512_fmadd_pd(a, b, c);
#elif defined(__FMA__) && POLEWRIGHT_LANES == 4
    return _mm256_fmadd_pd(a, b, c);
#elif defined(__FMA__)
    return _mm_fmadd_pd(a, b, c);
#elif defined(__aarch64__)
    return vfmaq_f64(c, a, b);
#else
    return (a * b) + c;
#endif
}

POLEWRIGHT_INLINE Vector load(const double* from) {
    Vector v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

POLEWRIGHT_INLINE void store(double* to, Vector v) { __builtin_memcpy(to, &v, sizeof v); }

POLEWRIGHT_INLINE Vector broadcast(double x) { return x - Vector{}; }

constexpr Index round_down(Index i) { return i & -lanes; }
constexpr Index round_up(Index i) { return round_down(i + lanes - 1); }
constexpr Index smaller(Index a, Index b) { return a < b ? a : b; }
constexpr Index larger(Index a, Index b) { return a < b ? b : a; }

template <int... Lane>
POLEWRIGHT_INLINE Vector lane_numbers(std::integer_sequence<int, Lane...> /*lanes*/) {
    return Vector{Lane...};
}

/// The first `count` lanes of `head`, then those of `tail`.
POLEWRIGHT_INLINE Vector splice(Vector head, Vector tail, Index count) {
    return lane_numbers(EveryLane{}) < static_cast<double>(count) ? head : tail;
}

template <int... From>
POLEWRIGHT_INLINE Vector shuffle(Vector a, Vector b) {
#ifdef __clang__
    return __builtin_shufflevector(a, b, From...);
#else
    return __builtin_shuffle(a, b, Mask{From...});
#endif
}

/// Exchanges neighbouring groups of `Size` lanes.
template <int Size, int... Lane>
POLEWRIGHT_INLINE Vector swap_groups(Vector v, std::integer_sequence<int, Lane...> /*lanes*/) {
    return shuffle<(Lane ^ Size)...>(v, v);
}

template <int Size, int... Lane>
POLEWRIGHT_INLINE void transpose_groups(Vector* rows, std::integer_sequence<int, Lane...> all) {
#pragma GCC unroll 8
    for (int i = 0; i < lanes; ++i) {
        if ((i & Size) == 0) {
            const Vector a = rows[i];
            const Vector b = rows[i + Size];
            rows[i] = shuffle<((Lane & Size) != 0 ? lanes + Lane - Size : Lane)...>(a, b);
            rows[i + Size] = shuffle<((Lane & Size) != 0 ? lanes + Lane : Lane + Size)...>(a, b);
        }
    }
    if constexpr (Size > 1) transpose_groups<Size / 2>(rows, all);
}

/// Copies a square tile of `lanes` rows, transposed.
POLEWRIGHT_INLINE void transpose_tile(const double* from, Index from_stride, double* to,
                                      Index to_stride) {
    Vector rows[lanes];
#pragma GCC unroll 8
    for (Index i = 0; i < lanes; ++i) rows[i] = load(from + (i * from_stride));
    transpose_groups<lanes / 2>(rows, EveryLane{});
#pragma GCC unroll 8
    for (Index i = 0; i < lanes; ++i) store(to + (i * to_stride), rows[i]);
}

}  // namespace
}  // namespace polewright::kernels
