// The two sweeps of forward_sweep.hpp and backward_sweep.hpp, with one small system in each lane.
// All lanes have the same number of pairs, so they take the same steps.
#pragma once

#include "kernels/lane_form.hpp"

namespace polewright::kernels {
namespace {

template <class V, class Number>
class LaneSweeps {
public:
    /// Leaves in `gain` that of the balanced pair.
    LaneSweeps(const LaneProblem<V>& problem, const LaneForm<V, Number>& form, Number* gain)
        : n_(form.h.n), gain_(gain), input_(form.h(0, -1)) {
        h_.n = n_;
        for (Index j = 0; j < n_; ++j) {
            for (Index i = 0; i < n_; ++i) h_(i, j) = i <= j + 1 ? form.h(i, j) : Number{};
        }
        Index state = 0;
        for (Index s = 0; s < problem.shift_count; ++s) {
            const Number real{problem.real[s]};
            if (s < problem.pair_count) {
                place_pair(state, real, Number{problem.imag[s]});
                state += 2;
            } else {
                place_real(state++, real);
            }
        }
        while (count_ > 0) {
            const Step& step = steps_[--count_];
            Rotation<Number>{step.rotation.c, -step.rotation.s}(gain[step.at], gain[step.at + 1]);
        }
        for (Index k = n_ - 2; k >= 0; --k) form.reflect(k, gain, 1);
    }

private:
    struct Step {
        Rotation<Number> rotation;
        Index at;
    };

    /// Plans the rotation of states `at` and `at` + 1 that takes (x, y) to (0, r).
    POLEWRIGHT_INLINE Rotation<Number> plan(Index at, Number x, Number& y) {
        const Number squares = dot2(x, x, y, y);
        const Number inverse = reciprocal_root(squares);
        const Rotation<Number> rotation{y * inverse, x * inverse};
        y = squares * inverse;
        steps_[count_++] = {rotation, at};
        return rotation;
    }

    /// Columns q to q + Count, from row `top` to the last that has entries in all of them.
    template <int Count>
    POLEWRIGHT_INLINE void turn_columns(const Rotation<Number>* rotations, Index q, Index top) {
        for (Index i = q + Count; i >= top; --i) turn<Count>(rotations, &h_(i, q), n_);
    }

    template <int Count>
    POLEWRIGHT_INLINE void turn_rows(const Rotation<Number>* rotations, Index q, Index first) {
        for (Index j = first; j < n_; ++j) turn<Count>(rotations, &h_(q, j), 1);
    }

    template <int Count>
    POLEWRIGHT_INLINE static void turn(const Rotation<Number>* rotations, Number* at,
                                       Index stride) {
        Number x[Count + 1];
        for (int k = 0; k <= Count; ++k) x[k] = at[k * stride];
        rotate_in_turn<Count>(rotations, x);
        for (int k = 0; k <= Count; ++k) at[k * stride] = x[k];
    }

    void place_real(Index state, Number pole) {
        const Index p = n_ - 1;
        Number corner = h_(p, p) - pole;
        if (state == p) {
            gain_[state] = corner * reciprocal(input_);
            return;
        }
        Rotation<Number> rotation = plan(p - 1, h_(p, p - 1), corner);
        for (Index q = p - 1; q > state; --q) {
            turn_columns<1>(&rotation, q, state);
            turn_rows<1>(&rotation, q, q - 1);
            rotation = plan(q - 1, h_(q + 1, q - 1), h_(q + 1, q));
            h_(q + 1, q - 1) = Number{};
        }
        turn_columns<1>(&rotation, state, state);
        gain_[state] = mul_add(-pole, rotation.c, h_(state, state)) * reciprocal(input_);
        turn_rows<1>(&rotation, state, state + 1);
        input_ = input_ * rotation.s;
    }

    void place_pair(Index state, Number real, Number imag) {
        const Index p = n_ - 1;
        const Number below = h_(p, p - 1);
        const Number corner = h_(p, p) - real;
        const Number trace = h_(p - 1, p - 1) - real + corner;
        Number last = mul_add(below, h_(p - 1, p), dot2(corner, corner, imag, imag));
        if (state == p - 1) {
            gain_[state] = trace * reciprocal(input_);
            gain_[p] = last * reciprocal(input_ * below);
            return;
        }
        Number middle = below * trace;
        Rotation<Number> rotations[2];
        rotations[0] = plan(p - 2, below * h_(p - 1, p - 2), middle);
        rotations[1] = plan(p - 1, middle, last);
        for (Index q = p - 2; q > state; --q) {
            turn_columns<2>(rotations, q, state);
            turn_rows<2>(rotations, q, q - 1);
            rotations[0] = plan(q - 1, h_(q + 2, q - 1), h_(q + 2, q));
            rotations[1] = plan(q, h_(q + 2, q), h_(q + 2, q + 1));
            h_(q + 2, q - 1) = h_(q + 2, q) = Number{};
        }
        turn_columns<2>(rotations, state, state);
        turn_rows<2>(rotations, state, state);
        input_ = input_ * rotations[0].s * rotations[1].s;
        const Number inverse = reciprocal(input_);
        for (Index j = state; j < state + 2; ++j) gain_[j] = h_(state + 2, j) * inverse;
    }

    Index n_;
    Number* gain_;
    Number input_;  // what the deflations so far have left of it
    LanePair<Number> h_;
    Step steps_[most_states * (most_states - 1) / 2];
    Index count_ = 0;
};

}  // namespace
}  // namespace polewright::kernels
