// The polynomial of a single-input loop in double-double, by Hyman's recursion on its controller
// form. Each lane has a point of its own.
#pragma once

#include "kernels/householder.hpp"
#include "kernels/lane_numbers.hpp"

namespace polewright::kernels {
namespace {

/// x <- Q' x.
inline void undo_reflectors(const SystemMatrix& system, Array vector, Array scratch) {
    const Span<DoubleDouble> x(vector);
    const Span<DoubleDouble> v(scratch);
    for (Index k = 0; k + 1 < system.order; ++k) reflect_vector(system, k, x, v);
}

/// A complex vector has two planes.
template <int Planes>
void evaluate_in_lanes(const LoopPolynomial& job, const DoubleDouble* top,
                       const DoubleDouble* inverse_links, PolynomialValue* at, Index count) {
    using Number = Twice<Vector>;
    const Index n = job.system.order;
    const Index stride = job.system.stride;
    const Span<DoubleDouble> h(job.system.matrix);
    const auto point = [=](int lane) { return at[smaller(lane, count - 1)].point; };
    const Number real{by_lane<Vector>([=](int lane) { return -point(lane).real; })};
    const Number imag{by_lane<Vector>([=](int lane) { return point(lane).imag; })};
    Number x[Planes][unblocked_order];
    Vector value[2] = {};
    for (int c = 0; c < Planes; ++c) x[c][n - 1] = {broadcast(c == 0 ? 1.0 : 0.0)};
    for (Index i = n - 1; i >= 0; --i) {
        Sum<Number> sums[Planes];
        for (int c = 0; c < Planes; ++c) sums[c] = {Number{Vector{}}};
        for (Index j = n - 1; j >= i; --j) {
            const Number entry = broadcast(i == 0 ? top[j] : h.get(i + (j * stride)));
            for (int c = 0; c < Planes; ++c) sums[c].add(entry, x[c][j]);
        }
        for (int c = 0; c < Planes; ++c) {
            sums[c].add(real, x[c][i]);
            if (Planes == 2) sums[c].add(c == 0 ? imag : -imag, x[Planes - 1 - c][i]);
            value[c] = sums[c].value().high;
            if (i > 0) x[c][i - 1] = sums[c].value() * broadcast(inverse_links[i]);
        }
    }
    Vector rounding{};
    for (int c = 0; c < Planes; ++c) {
        Vector changes[2] = {};
        for (Index j = 0; j < n; ++j) {
            rounding = mul_add(broadcast(0x1p-52), size_of(x[c][j].high), rounding);
            for (int k = 0; k < 2; ++k)
                changes[k] = mul_add(broadcast(job.changes[k][j]), x[c][j].high, changes[k]);
        }
        rounding += size_of(changes[0]) + size_of(changes[1]);
    }
    for (Index k = 0; k < count; ++k)
        at[k] = {at[k].point, {value[0][k], value[1][k]}, rounding[k]};
}

inline void evaluate_polynomial(const LoopPolynomial& job, PolynomialValue* values, Index count) {
    const Index stride = job.system.stride;
    const Span<DoubleDouble> h(job.system.matrix);
    DoubleDouble top[unblocked_order];
    DoubleDouble inverse_links[unblocked_order];
    for (Index j = 0; j < job.system.order; ++j) {
        top[j] = mul_add(-h.get(-stride), Span<DoubleDouble>(job.gain).get(j), h.get(j * stride));
        if (j > 0) inverse_links[j] = -reciprocal(h.get(j + ((j - 1) * stride)));
    }
    for (Index first = 0; first < count; first += lanes) {
        const Index used = smaller(count - first, lanes);
        bool is_real = true;
        for (Index k = first; k < first + used; ++k) is_real = is_real && values[k].point.imag == 0;
        (is_real ? evaluate_in_lanes<1> : evaluate_in_lanes<2>)(job, top, inverse_links,
                                                                values + first, used);
    }
}

}  // namespace
}  // namespace polewright::kernels
