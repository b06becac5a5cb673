// The forward sweep of Miminis's thesis, chapter 3.
//
// An RQ step on H whose shift is a wanted pole never consults the first row, the only one that
// feedback changes. After it, one entry of the gain makes the pole split off at the top, and what
// is left is again in controller Hessenberg form. A double step does this for a conjugate pair.
//
// All shifts are known at the start, so their bulges climb as a chain, each directly behind the one
// before. Rotations are applied at once only inside a window on the diagonal; waves do the rest.
#pragma once

#include "kernels/wave.hpp"

namespace polewright::kernels {
namespace {

template <class Scalar>
class ForwardSweep {
public:
    explicit ForwardSweep(const Sweep& sweep)
        : sweep_(sweep),
          h_(sweep.system.matrix),
          gain_(sweep.gain),
          stack_(sweep.rotations, sweep.system.order),
          n_(sweep.system.order),
          stride_(sweep.system.stride) {}

    void run() const {
        Index state = 0;
        const Shift* shift = sweep_.shifts;
        const Shift* const last = shift + sweep_.shift_count - 1;
        while (shift < last) {
            if (is_explicit(*shift)) {
                explicit_step(state++, Scalar{(shift++)->real});
                poll(sweep_.poll);
                continue;
            }
            Bulge chain[chain_sweeps];
            Index count = 0;
            const Index first = state;
            while (shift < last && !is_explicit(*shift) &&
                   state + width(*shift) - first <= chain_sweeps) {
                chain[count++] = {*shift, state, Scalar{0}};
                if (width(*shift) == 2) stack_.skip_first(state);
                state += width(*shift++);
            }
            chase_chain(chain, count, {first, state - first, stack_.first_time(first), 1});
        }
        place_last(state, *last);
    }

private:
    struct Bulge {
        Shift shift;
        Index sweep;
        Scalar fill;  // a double step's one entry under the subdiagonal, where reflectors are kept
    };

    /// The part of the matrix that a rotation reaches at once: rows from `top`, columns to `end`.
    struct Reach {
        Index top;
        Index end;
    };

    static Index width(Shift shift) { return shift.imag == 0 ? 1 : 2; }
    bool is_explicit(Shift shift) const { return sweep_.explicit_shifts && shift.imag == 0; }
    Scalar h(Index i, Index j) const { return h_.get(i + (j * stride_)); }
    void set_h(Index i, Index j, Scalar x) const { h_.set(i + (j * stride_), x); }

    void chase_chain(Bulge* chain, Index count, const Window& whole) const {
        const Reach reach{round_down(whole.first_sweep), n_};
        if (n_ - whole.first_sweep <= unblocked_order) {
            chase_window<2>(chain, count, whole, reach);
        } else {
            chase_window<0>(chain, count, whole, reach);
        }
    }

    /// Carries out a window's rotations on `reach`, by cutting it into smaller windows twice over:
    /// first to fit the cache, then to leave few rotations to the slow loop along rows.
    template <int Level>
    void chase_window(Bulge* bulges, Index count, const Window& window, Reach reach) const {
        if constexpr (Level == 2) {
            for (Index k = 0; k < count; ++k) {
                if (width(bulges[k].shift) == 1) {
                    chase<1>(bulges[k], window, reach);
                } else {
                    chase<2>(bulges[k], window, reach);
                }
            }
        } else {
            constexpr Index most_sweeps = Level == 0 ? chain_sweeps : link_sweeps;
            constexpr Index climb = Level == 0 ? chain_stride : link_stride;
            for (Index k = 0, taken = 0; k < count; k += taken) {
                Window part{bulges[k].sweep, 0, 0, 0};
                for (taken = 0; k + taken < count; ++taken) {
                    if (part.sweep_count + width(bulges[k + taken].shift) > most_sweeps) break;
                    part.sweep_count += width(bulges[k + taken].shift);
                }
                part.first_time = smaller(window.first_time, stack_.first_time(part.first_sweep));
                for (; part.first_time >= window.last_time; part.first_time = part.last_time - 1) {
                    // Counting from the top puts the edges of windows on those of vectors.
                    part.last_time =
                        part.first_time - ((part.first_time - window.last_time) % climb);
                    const Reach near = near_part(part, reach);
                    chase_window<Level + 1>(bulges + k, taken, part, near);
                    if (near.top == reach.top && near.end == reach.end) continue;
                    Wave<Scalar> wave(stack_, part, Span<Scalar>(sweep_.scratch), Level == 0);
                    wave.apply_right(h_, stride_, reach.top, near.top);
                    wave.apply_left(h_, stride_, near.end, reach.end);
                    if (Level == 0) poll(sweep_.poll);
                }
            }
        }
    }

    /// What a wave cannot do of `reach`. A wave takes whole vectors, and only at the matrix's edge
    /// may it run over the end.
    Reach near_part(const Window& window, Reach reach) const {
        const Index end = smaller(window.end(), reach.end);
        return {round_down(window.begin()),
                reach.end == n_ ? end : reach.end - round_down(reach.end - end)};
    }

    /// Finds the rotations that clear `row`, and puts them on the stack.
    template <int Width>
    POLEWRIGHT_INLINE void plan_step(Scalar* row, Index sweep, Index time,
                                     Rotation<Scalar>* rotations) const {
        annihilate<Width>(row, rotations);
        for (int k = 0; k < Width; ++k) stack_.set(sweep + k, time, rotations[k]);
    }

    /// Starts a bulge from the last row of H - pole, or of (H - pole)(H - conj(pole)).
    template <int Width>
    void introduce(const Bulge& bulge) const {
        const Index p = n_ - 1;
        const Scalar real{bulge.shift.real};
        const Scalar below = h(p, p - 1);
        const Scalar corner = h(p, p) - real;
        Scalar row[3] = {below, corner, Scalar{0}};
        if constexpr (Width == 2) {
            const Scalar imag{bulge.shift.imag};
            const Scalar size{magnitude(below) + magnitude(corner) + bulge.shift.imag};
            const Scalar ratio = below / size;
            row[0] = ratio * h(p - 1, p - 2);
            row[1] = ratio * (h(p - 1, p - 1) - real + corner);
            row[2] = mul_add(ratio, h(p - 1, p), dot2(corner / size, corner, imag / size, imag));
        }
        Rotation<Scalar> rotations[Width];
        plan_step<Width>(row, bulge.sweep, n_ - Width - bulge.sweep, rotations);
    }

    /// Moves one bulge through the window. Each step ends by clearing the bulge's last row with the
    /// next step's rotations, which is what lets the following bulge come up directly behind.
    template <int Width>
    void chase(Bulge& bulge, const Window& window, const Reach reach) const {
        const Index sweep = bulge.sweep;
        const Index start = n_ - Width - sweep;
        if (start < window.last_time) return;
        if (start <= window.first_time) introduce<Width>(bulge);

        Index time = smaller(start, window.first_time);
        Rotation<Scalar> rotations[Width];
        for (int k = 0; k < Width; ++k) rotations[k] = stack_.get(sweep + k, time);
        Scalar fill = bulge.fill;
        for (; time >= window.last_time; --time) {
            const Index q = sweep + time - 1;  // the step acts on states q to q + Width
            rotate_columns<Width>(rotations, h_ + (q * stride_), stride_, reach.top, q);
            rotate_rows<Width>(rotations, h_ + q, stride_, q + Width + 1, reach.end);

            // The diagonal block, with the column before it, stays in registers.
            Scalar block[Width + 2][Width + 1] = {};
            block[0][0] = h(q, q - 1);
#pragma GCC unroll 3
            for (int i = 0; i <= Width; ++i) {
                Scalar row[Width + 1];
                for (int j = 0; j <= Width; ++j) row[j] = i > j + 1 ? fill : h(q + i, q + j);
                rotate_in_turn<Width>(rotations, row);
                for (int j = 0; j <= Width; ++j) block[j + 1][i] = row[j];
            }
            const Scalar first_entry = block[1][0];
#pragma GCC unroll 4
            for (auto& column : block) rotate_in_turn<Width>(rotations, column);

            if (time == 1) {
                deflate<Width>(bulge, rotations, first_entry, block[1][Width], block[2][Width]);
            } else {
                Scalar row[Width + 1];
                for (int j = 0; j <= Width; ++j) row[j] = block[j][Width];
                plan_step<Width>(row, sweep, time - 1, rotations);
                block[Width][Width] = row[Width];
                fill = block[0][1];
                set_h(q, q - 1, block[0][0]);
            }
#pragma GCC unroll 3
            for (int j = 0; j <= Width; ++j) {
                for (int i = 0; i <= Width && i <= j + 1; ++i) set_h(q + i, q + j, block[j + 1][i]);
            }
        }
        bulge.fill = fill;
    }

    /// Records the gain entries, for a unit input, that split the bulge's poles off at the top.
    template <int Width>
    void deflate(const Bulge& bulge, const Rotation<Scalar>* last, Scalar first_entry,
                 Scalar left_below, Scalar right_below) const {
        if constexpr (Width == 1) {
            // The first column of (H - e1 k' - pole) Q vanishes.
            gain_.set(bulge.sweep, first_entry - (Scalar{bulge.shift.real} * last[0].c));
        } else {
            // The two entries under the leading 2 by 2 block vanish: the thesis's equation (78).
            gain_.set(bulge.sweep, left_below / last[0].s / last[1].s);
            gain_.set(bulge.sweep + 1, right_below / last[0].s / last[1].s);
        }
        for (int k = 0; k < Width; ++k) sweep_.sines[bulge.sweep + k] = leading(last[k].s);
    }

    /// H - pole = R Q', then H <- Q' R + pole.
    void explicit_step(Index state, Scalar pole) const {
        for (Index i = state; i < n_; ++i) set_h(i, i, h(i, i) - pole);
        for (Index j = n_ - 1; j > state; --j) {
            Scalar row[2] = {h(j, j - 1), h(j, j)};
            Rotation<Scalar> rotation;
            plan_step<1>(row, state, j - state, &rotation);
            set_h(j, j, row[1]);
            rotate_columns<1>(&rotation, h_ + ((j - 1) * stride_), stride_, round_down(state), j);
        }
        gain_.set(state, h(state, state));
        sweep_.sines[state] = leading(stack_.get(state, 1).s);
        for (Index j = n_ - 1; j > state; --j) {
            const Rotation<Scalar> rotation = stack_.get(state, j - state);
            rotate_rows<1>(&rotation, h_ + (j - 1), stride_, j, n_);
            set_h(j, j - 1, rotation.s * h(j - 1, j - 1));
            set_h(j - 1, j - 1, rotation.c * h(j - 1, j - 1));
        }
        for (Index i = state; i < n_; ++i) set_h(i, i, h(i, i) + pole);
    }

    /// The last one or two states need no sweep: trace and determinant give their gain.
    void place_last(Index state, Shift shift) const {
        const Scalar real{shift.real};
        const Scalar corner = h(n_ - 1, n_ - 1) - real;
        sweep_.sines[n_ - 1] = 1;
        if (width(shift) == 1) {
            gain_.set(state, corner);
            return;
        }
        const Scalar imag{shift.imag};
        const Scalar below = h(state + 1, state);
        gain_.set(state, h(state, state) - real + corner);
        gain_.set(state + 1,
                  h(state, state + 1) + dot2(corner / below, corner, imag / below, imag));
        stack_.skip_first(state);
        // The sine that a step with the complex shift would have had.
        double distance = __builtin_hypot(leading(corner), shift.imag);
        sweep_.sines[state] = annihilate(leading(below), distance).s;
    }

    const Sweep& sweep_;
    Span<Scalar> h_;
    Span<Scalar> gain_;
    RotationStack<Scalar> stack_;
    Index n_;
    Index stride_;
};

template <class Scalar>
void sweep_forward(const Sweep& sweep) {
    ForwardSweep<Scalar>(sweep).run();
}

}  // namespace
}  // namespace polewright::kernels
