// Products of vectors, over ranges that start on a whole vector and may run into padding.
#pragma once

#include "kernels/span.hpp"

namespace polewright::kernels {
namespace {

template <class Scalar>
POLEWRIGHT_INLINE Scalar dot(Span<Scalar> x, Span<Scalar> y, Index begin, Index end) {
    typename Span<Scalar>::Pack sum{};
    for (Index i = begin; i < end; i += lanes) sum = mul_add(x.load(i), y.load(i), sum);
    return sum_lanes(sum);
}

/// y <- y + factor * x.
template <class Scalar>
POLEWRIGHT_INLINE void add_multiple(Scalar factor, Span<Scalar> x, Span<Scalar> y, Index begin,
                                    Index end) {
    const auto factors = broadcast(factor);
#pragma GCC unroll 2
    for (Index i = begin; i < end; i += lanes) y.store(i, mul_add(factors, x.load(i), y.load(i)));
}

inline void add_extended_product(double sign, Array a, Index stride, Index count, Array x,
                                 Array y) {
    using Extended = Span<DoubleDouble>;
    for (Index j = 0; j < count; ++j) {
        const DoubleDouble factor = Extended(x).get(j);
        if (factor.high == 0) continue;
        add_multiple(sign < 0 ? -factor : factor, Extended(a) + (j * stride), Extended(y), 0,
                     stride);
    }
}

}  // namespace
}  // namespace polewright::kernels
