// A pointer to doubles or to double-doubles, so that each kernel is written once for both.
#pragma once

#include "kernels/double_double.hpp"

namespace polewright::kernels {
namespace {

template <class Scalar>
class Span;

template <>
class Span<double> {
public:
    using Pack = Vector;
    static constexpr bool extended = false;

    explicit Span(Array array) : data_(array.high) {}
    Span operator+(Index offset) const { return Span({data_ + offset, nullptr}); }

    double get(Index i) const { return data_[i]; }
    void set(Index i, double x) const { data_[i] = x; }
    POLEWRIGHT_INLINE Pack load(Index i) const { return kernels::load(data_ + i); }
    POLEWRIGHT_INLINE void store(Index i, Pack x) const { kernels::store(data_ + i, x); }
    POLEWRIGHT_INLINE void prefetch(Index i) const { __builtin_prefetch(data_ + i, 1, 2); }

    /// `count` entries, `stride` apart, in the first lanes; zeros in the others.
    POLEWRIGHT_INLINE Pack gather(Index stride, Index count) const {
        Pack x{};
#pragma GCC unroll 8
        for (Index i = 0; i < lanes; ++i) x[i] = i < count ? data_[i * stride] : 0.0;
        return x;
    }

    POLEWRIGHT_INLINE void scatter(Index stride, Index count, Pack x) const {
#pragma GCC unroll 8
        for (Index i = 0; i < lanes; ++i) {
            if (i < count) data_[i * stride] = x[i];
        }
    }

    POLEWRIGHT_INLINE void transpose_tile(Index stride, Span to, Index to_stride) const {
        kernels::transpose_tile(data_, stride, to.data_, to_stride);
    }

private:
    double* data_;
};

template <>
class Span<DoubleDouble> {
public:
    using Pack = Twice<Vector>;
    static constexpr bool extended = true;

    explicit Span(Array array) : high_({array.high, nullptr}), low_({array.low, nullptr}) {}
    Span operator+(Index offset) const { return {high_ + offset, low_ + offset}; }

    DoubleDouble get(Index i) const { return {high_.get(i), low_.get(i)}; }
    void set(Index i, DoubleDouble x) const {
        high_.set(i, x.high);
        low_.set(i, x.low);
    }
    POLEWRIGHT_INLINE Pack load(Index i) const { return {high_.load(i), low_.load(i)}; }
    POLEWRIGHT_INLINE void store(Index i, Pack x) const {
        high_.store(i, x.high);
        low_.store(i, x.low);
    }

    POLEWRIGHT_INLINE Pack gather(Index stride, Index count) const {
        return {high_.gather(stride, count), low_.gather(stride, count)};
    }
    POLEWRIGHT_INLINE void scatter(Index stride, Index count, Pack x) const {
        high_.scatter(stride, count, x.high);
        low_.scatter(stride, count, x.low);
    }
    POLEWRIGHT_INLINE void transpose_tile(Index stride, Span to, Index to_stride) const {
        high_.transpose_tile(stride, to.high_, to_stride);
        low_.transpose_tile(stride, to.low_, to_stride);
    }

private:
    Span(Span<double> high, Span<double> low) : high_(high), low_(low) {}

    Span<double> high_;
    Span<double> low_;
};

inline void poll(Poll hook) {
    if (hook.call != nullptr) hook.call(hook.context);
}

}  // namespace
}  // namespace polewright::kernels
