// The backward sweep of Miminis's thesis, chapter 3: from the gain of each deflated problem back to
// the gain of the first.
#pragma once

#include "kernels/rotation.hpp"

namespace polewright::kernels {
namespace {

/// The forward sweep found each entry for a unit input, but every deflation leaves only the sine of
/// its last rotation of the input. Divides by those products, which solves the thesis's bidiagonal
/// system. They can leave the range of a double, so a common power of two is split off and
/// returned.
template <class Scalar>
int divide_by_input(const Sweep& sweep, const RotationStack<Scalar>& stack) {
    constexpr int step = 256;
    const Span<Scalar> gain(sweep.gain);
    Scalar input = Span<Scalar>(sweep.system.matrix).get(-sweep.system.stride);
    int pending = 0;  // the true input is input * 2^-(exponent + pending)
    int exponent = 0;
    Index state = 0;
    for (Index k = 0; k < sweep.shift_count; ++k) {
        const Index end = state + (sweep.shifts[k].imag == 0 ? 1 : 2);
        for (Index i = state; i < end; ++i) {
            if (leading(gain.get(i)) == 0) continue;
            for (Index j = 0; pending > 0 && j < i; ++j) {
                gain.set(j, scale_binary(gain.get(j), -pending));
            }
            exponent += pending;
            pending = 0;
            gain.set(i, gain.get(i) / input);
        }
        for (; state < end && end < sweep.system.order; ++state) {
            input = input * stack.get(state, 1).s;
            while (magnitude(input) < 0x1p-256 && leading(input) != 0) {
                input = scale_binary(input, step);
                pending += step;
            }
        }
    }
    return exponent;
}

template <class Scalar>
int sweep_backward(const Sweep& sweep) {
    const RotationStack<Scalar> stack(sweep.rotations, sweep.system.order);
    const int exponent = divide_by_input(sweep, stack);
    for (Index k = sweep.system.order - 2; k >= 0; --k) {
        const Span<Scalar> gain = Span<Scalar>(sweep.gain) + k;
        Scalar carried = gain.get(0);
        for (Index time = 1; time <= stack.first_time(k); ++time) {
            const Rotation<Scalar> r = stack.get(k, time);
            const Scalar next = gain.get(time);
            gain.set(time - 1, dot2(r.c, carried, r.s, next));
            carried = dot2(-r.s, carried, r.c, next);
        }
        gain.set(stack.first_time(k), carried);
        poll(sweep.poll);
    }
    return exponent;
}

}  // namespace
}  // namespace polewright::kernels
