// Givens rotations, and the stack that keeps them for the backward sweep.
#pragma once

#include "kernels/span.hpp"

namespace polewright::kernels {
namespace {

/// Acts on two neighbouring columns from the right, or on two rows from the left.
template <class Number>
struct Rotation {
    Number c;
    Number s;

    POLEWRIGHT_INLINE void operator()(Number& first, Number& second) const {
        const Number rotated = dot2(c, first, -s, second);
        second = dot2(s, first, c, second);
        first = rotated;
    }

    POLEWRIGHT_INLINE auto packed() const {
        return Rotation<decltype(broadcast(c))>{broadcast(c), broadcast(s)};
    }
};

/// The rotation that takes (x, y) to (0, r). Leaves r in y.
template <class Scalar>
POLEWRIGHT_INLINE Rotation<Scalar> annihilate(Scalar x, Scalar& y) {
    Scalar squares = dot2(x, x, y, y);
    const bool tiny = leading(squares) < 0x1p-600;
    if (__builtin_expect(tiny, false)) {
        x = x * Scalar{0x1p600};
        y = y * Scalar{0x1p600};
        squares = dot2(x, x, y, y);
        if (leading(squares) == 0) return {Scalar{1}, Scalar{0}};
    }
    const Scalar r = square_root(squares);
    const Rotation<Scalar> rotation{y / r, x / r};
    y = __builtin_expect(tiny, false) ? r * Scalar{0x1p-600} : r;
    return rotation;
}

/// The rotations that take the Count + 1 entries of `row` to (0, ..., 0, r). Leaves r in the last.
template <int Count, class Scalar>
POLEWRIGHT_INLINE void annihilate(Scalar* row, Rotation<Scalar>* rotations) {
    if constexpr (Count == 2) {
        // Everything waits for these, so the second square root does not wait for the first.
        const Scalar two = dot2(row[0], row[0], row[1], row[1]);
        if (__builtin_expect(leading(two) >= 0x1p-600, true)) {
            const Scalar part = square_root(two);
            const Scalar whole = square_root(mul_add(row[2], row[2], two));
            rotations[0] = {row[1] / part, row[0] / part};
            rotations[1] = {row[2] / whole, part / whole};
            row[2] = whole;
            return;
        }
    }
    for (int k = 0; k < Count; ++k) rotations[k] = annihilate(row[k], row[k + 1]);
}

/// Sweep k deflates state k. Its rotation at time t acts on states k + t - 1 and k + t, and t runs
/// down from order - 1 - k to 1. A double step is two such sweeps, the first of which starts late.
template <class Scalar>
class RotationStack {
public:
    RotationStack(Array storage, Index order) : storage_(storage), order_(order) {}

    Index first_time(Index sweep) const { return order_ - 1 - sweep; }

    POLEWRIGHT_INLINE Rotation<Scalar> get(Index sweep, Index time) const {
        const Index at = position(sweep, time);
        return {storage_.get(at), storage_.get(at + 1)};
    }

    POLEWRIGHT_INLINE void set(Index sweep, Index time, Rotation<Scalar> rotation) const {
        const Index at = position(sweep, time);
        storage_.set(at, rotation.c);
        storage_.set(at + 1, rotation.s);
    }

    /// Marks `sweep` as the first of a double step.
    void skip_first(Index sweep) const { set(sweep, first_time(sweep), {Scalar{1}, Scalar{0}}); }

private:
    Index position(Index sweep, Index time) const {
        return (sweep * ((2 * order_) - 1 - sweep)) + (2 * (time - 1));
    }

    Span<Scalar> storage_;
    Index order_;
};

/// Applies rotations[i] to x[i] and x[i + 1], in turn.
template <int Count, class Number>
POLEWRIGHT_INLINE void rotate_in_turn(const Rotation<Number>* rotations, Number* x) {
    rotations[0](x[0], x[1]);
    if constexpr (Count > 1) rotate_in_turn<Count - 1>(rotations + 1, x + 1);
}

/// Rotates `count` groups of Count + 1 entries. Entries are `within` apart, and groups `between`.
template <int Count, class Scalar>
POLEWRIGHT_INLINE void rotate_one_by_one(const Rotation<Scalar>* rotations, Span<Scalar> first,
                                         Index within, Index between, Index count) {
    for (Index j = 0; j < count; ++j) {
        Scalar x[Count + 1];
        for (int k = 0; k <= Count; ++k) x[k] = first.get((k * within) + (j * between));
        rotate_in_turn<Count>(rotations, x);
        for (int k = 0; k <= Count; ++k) first.set((k * within) + (j * between), x[k]);
    }
}

/// Rotates rows [begin, end) of Count + 1 columns. `begin` is a multiple of `lanes`.
template <int Count, class Scalar>
POLEWRIGHT_INLINE void rotate_columns(const Rotation<Scalar>* rotations, Span<Scalar> columns,
                                      Index stride, Index begin, Index end) {
    using Pack = typename Span<Scalar>::Pack;
    Rotation<Pack> packed[Count];
    for (int k = 0; k < Count; ++k) packed[k] = rotations[k].packed();
    Pack x[Count + 1];
    // The last rows go first, since the next rotation waits for them.
    Index i = round_down(end);
    if constexpr (!Span<Scalar>::extended) {
        // A vector here would overlap entries just stored one by one, and stall until they land.
        rotate_one_by_one<Count>(rotations, columns + i, stride, 1, end - i);
    } else if (i < end) {
        for (int k = 0; k <= Count; ++k) x[k] = columns.load(i + (k * stride));
        rotate_in_turn<Count>(packed, x);
        for (int k = 0; k <= Count; ++k) {
            columns.store(i + (k * stride), splice(x[k], columns.load(i + (k * stride)), end - i));
        }
    }
    for (i -= lanes; i >= begin; i -= lanes) {
        for (int k = 0; k <= Count; ++k) x[k] = columns.load(i + (k * stride));
        rotate_in_turn<Count>(packed, x);
        for (int k = 0; k <= Count; ++k) columns.store(i + (k * stride), x[k]);
    }
}

/// Rotates columns [begin, end) of Count + 1 rows.
template <int Count, class Scalar>
POLEWRIGHT_INLINE void rotate_rows(const Rotation<Scalar>* rotations, Span<Scalar> rows,
                                   Index stride, Index begin, Index end) {
    if constexpr (Span<Scalar>::extended) {
        // Here the arithmetic outweighs the cost of gathering a row into vectors.
        using Pack = typename Span<Scalar>::Pack;
        Rotation<Pack> packed[Count];
        for (int k = 0; k < Count; ++k) packed[k] = rotations[k].packed();
        for (Index j = begin; j < end; j += lanes) {
            const Span<Scalar> at = rows + (j * stride);
            Pack x[Count + 1];
            for (int k = 0; k <= Count; ++k) x[k] = (at + k).gather(stride, end - j);
            rotate_in_turn<Count>(packed, x);
            for (int k = 0; k <= Count; ++k) (at + k).scatter(stride, end - j, x[k]);
        }
    } else {
        rotate_one_by_one<Count>(rotations, rows + (begin * stride), 1, stride, end - begin);
    }
}

}  // namespace
}  // namespace polewright::kernels
