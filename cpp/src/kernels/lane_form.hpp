// Small pairs, one in each lane: validated, balanced, and reduced to controller Hessenberg form. A
// lane that needs more care than this is marked, and left to the general path.
#pragma once

#include "kernels/lane_numbers.hpp"

namespace polewright::kernels {
namespace {

constexpr Index most_states = largest_lane_order;

/// [b A] by columns, without padding. Column -1 is b.
template <class Number>
struct LanePair {
    Index n;
    Number entries[most_states * (most_states + 1)];

    POLEWRIGHT_INLINE Number& operator()(Index i, Index j) { return entries[i + ((j + 1) * n)]; }
    POLEWRIGHT_INLINE const Number& operator()(Index i, Index j) const {
        return entries[i + ((j + 1) * n)];
    }
    template <class Other>
    void take(const LanePair<Other>& other) {
        n = other.n;
        for (Index e = 0; e < n * (n + 1); ++e) entries[e] = Number{other.entries[e]};
    }
};

/// The members in units where the largest entries of A and of b are in [1, 2).
template <class V>
struct LaneProblem {
    LanePair<V> pair;
    V real[most_states];  ///< Of each shift.
    V imag[most_states];
    Index shift_count;
    Index pair_count;
    V units[most_states];  ///< Of the states.
    V center;              ///< A pole of the user's is center + time * the pole here.
    V time;
    V input;  ///< The unit of b.
    V farthest;
    Truth<V> is_usual;

    LaneProblem(const LaneMember* const* members, Index n) : members_(members) {
        const LaneRequest& first = *members[0]->request;
        for (Index k = 1; k < width_of<V>; ++k)
            shares_request_ = shares_request_ && members[k]->request == &first;
        shift_count = first.shift_count;
        pair_count = n - shift_count;
        load(members, n);
        balance();
        normalize();
    }

    template <class Field>
    POLEWRIGHT_INLINE V of_requests(const Field& field) const {
        if (shares_request_) return constant<V>(field(*members_[0]->request));
        return by_lane<V>([&](int k) { return field(*members_[k]->request); });
    }

private:
    const LaneMember* const* members_;
    bool shares_request_ = true;

    /// Where every A fills its memory in the same order, by transposing whole vectors of it.
    bool load_by_tiles(const LaneMember* const* members, Index n) {
        if constexpr (width_of<V> == 1) {
            return false;
        } else {
            const Index down = members[0]->row_stride;
            const Index across = members[0]->col_stride;
            bool is_dense = n * n >= lanes && down * across == n && down + across == n + 1;
            for (Index k = 1; k < lanes; ++k)
                is_dense =
                    is_dense && members[k]->row_stride == down && members[k]->col_stride == across;
            if (!is_dense) return false;
            Vector stored[most_states * most_states];
            for (Index e = 0; e < n * n; e += lanes) {
                Vector* const tile = stored + smaller(e, (n * n) - lanes);
                Vector rows[lanes];
#pragma GCC unroll 8
                for (Index k = 0; k < lanes; ++k)
                    rows[k] = kernels::load(members[k]->a + (tile - stored));
                transpose_groups<lanes / 2>(rows, EveryLane{});
#pragma GCC unroll 8
                for (Index k = 0; k < lanes; ++k) tile[k] = rows[k];
            }
            for (Index j = 0; j < n; ++j) {
                for (Index i = 0; i < n; ++i) pair(i, j) = stored[(i * down) + (j * across)];
            }
            return true;
        }
    }

    void load(const LaneMember* const* members, Index n) {
        pair.n = n;
        const bool is_loaded = load_by_tiles(members, n);
        V from_one{};
        for (Index i = 0; i < n; ++i) {
            pair(i, -1) =
                by_lane<V>([=](int k) { return members[k]->b[i * members[k]->b_stride]; });
            for (Index j = 0; !is_loaded && j < n; ++j) {
                pair(i, j) = by_lane<V>([=](int k) {
                    const LaneMember& member = *members[k];
                    return member.a[(i * member.row_stride) + (j * member.col_stride)];
                });
            }
            from_one = greater_of(from_one, size_of(pair(i, i) - 1));
            units[i] = constant<V>(1);
        }
        for (Index s = 0; s < shift_count; ++s) {
            real[s] = of_requests([s](const LaneRequest& r) { return r.shifts[s].real; });
            imag[s] = of_requests([s](const LaneRequest& r) { return r.shifts[s].imag; });
            from_one = greater_of(from_one, greater_of(size_of(real[s] - 1), imag[s]));
        }
        // A quickly sampled plant. The differences are exact.
        center = from_one <= 0.25 ? constant<V>(1) : V{};
        for (Index i = 0; i < n; ++i) pair(i, i) -= center;
        for (Index s = 0; s < shift_count; ++s) real[s] -= center;
    }

    /// Osborne's iteration, which shrinks no coupling below the typical rate.
    void balance() {
        constexpr int most_passes = 6;
        const Index n = pair.n;
        V rate{};
        for (Index s = 0; s < shift_count; ++s) rate += size_of(real[s]) + imag[s];
        rate *= 1.0 / static_cast<double>(shift_count);
        for (int pass = 0; pass < most_passes; ++pass) {
            is_usual = V{} == V{};
            for (Index i = 0; i < n; ++i) {
                V row{};
                V column{};
                for (Index j = 0; j < n; ++j) {
                    if (j == i) continue;
                    row += size_of(pair(i, j));
                    column += size_of(pair(j, i));
                }
                const V high = greater_of(row, column);
                const V low =
                    greater_of(lesser_of(row, column), greater_of(size_of(pair(i, i)), rate));
                const Truth<V> is_lopsided = high > 8 * low;
                if (!in_any_lane(is_lopsided)) continue;
                is_usual = is_usual & !is_lopsided;
                const V step = is_lopsided ? power_below(square_root(high / low)) : constant<V>(1);
                rescale(i, row > column ? step : inverse_power(step));
            }
            if (!in_any_lane(!is_usual)) return;
        }
    }

    void rescale(Index i, V factor) {
        const V inverse = inverse_power(factor);
        units[i] *= factor;
        for (Index j = -1; j < pair.n; ++j) {
            if (j == i) continue;
            pair(i, j) *= inverse;
            if (j >= 0) pair(j, i) *= factor;
        }
    }

    void normalize() {
        const Index n = pair.n;
        const auto scale = [this](V* entries, Index count) {
            V largest{};
            for (Index e = 0; e < count; ++e) largest = wider_of(largest, size_of(entries[e]));
            is_usual = is_usual & (largest > 0x1p-450) & (largest < 0x1p450);
            const V unit = power_below(largest);
            const V inverse = inverse_power(unit);
            for (Index e = 0; e < count; ++e) entries[e] *= inverse;
            return unit;
        };
        input = scale(pair.entries, n);
        time = scale(pair.entries + n, n * n);
        const V inverse = inverse_power(time);
        farthest = constant<V>(1);
        for (Index s = 0; s < shift_count; ++s) {
            real[s] *= inverse;
            imag[s] *= inverse;
            farthest = greater_of(farthest, size_of(real[s]) + imag[s]);
        }
        is_usual = is_usual & (farthest < 0x1p20);
        for (Index i = 0; i < n; ++i)
            is_usual = is_usual & (units[i] > 0x1p-40) & (units[i] < 0x1p40);
    }
};

/// Q' A Q = H and Q' b = beta e1, with the reflectors under the subdiagonal.
template <class V, class Number>
struct LaneForm {
    LanePair<Number> h;
    Number tau[most_states];

    explicit LaneForm(const LanePair<V>& pair) {
        h.take(pair);
        const Index n = h.n;
        for (Index k = 0; k + 1 < n; ++k) {
            make_reflector(k);
            reflect_many(k, &h(0, k), 1, n, n - k);
            reflect_many(k, &h(0, 0), n, 1, n);
        }
    }

    /// x <- (I - tau v v') x, for Count vectors that are `apart`, and whose entries are `stride`
    /// apart.
    template <int Count = 1>
    POLEWRIGHT_INLINE void reflect(Index k, Number* x, Index stride, Index apart = 0) const {
        const Index n = h.n;
        const Number* const v = &h(0, k - 1);
        Sum<Number> along[Count];
        for (int c = 0; c < Count; ++c) along[c] = {x[(k * stride) + (c * apart)]};
        for (Index i = k + 1; i < n; ++i) {
            for (int c = 0; c < Count; ++c) along[c].add(v[i], x[(i * stride) + (c * apart)]);
        }
        Number factors[Count];
        for (int c = 0; c < Count; ++c) {
            factors[c] = -(tau[k] * along[c].value());
            Number& head = x[(k * stride) + (c * apart)];
            head = head + factors[c];
        }
        for (Index i = k + 1; i < n; ++i) {
            for (int c = 0; c < Count; ++c) {
                Number& entry = x[(i * stride) + (c * apart)];
                entry = mul_add(factors[c], v[i], entry);
            }
        }
    }

    /// Whether the links are so strong that balancing had nothing more to give, and none can be
    /// rounding. The product bounds what the reduction's errors do to the gain.
    Truth<V> is_strong(V least_link, double least_product) const {
        V product = constant<V>(1);
        V least = product;
        for (Index k = 1; k < h.n; ++k) {
            const V link = lesser_of(size_of(leading(h(k, k - 1))), constant<V>(2));
            least = lesser_of(least, link);
            product *= link;
        }
        return (least >= least_link) & (product >= least_product);
    }

private:
    /// Several at a time, since each sum waits for its last term.
    POLEWRIGHT_INLINE void reflect_many(Index k, Number* x, Index stride, Index apart,
                                        Index count) const {
        constexpr int together = sizeof(Number) == sizeof(V) ? 4 : 2;
        Index c = 0;
        for (; c + together <= count; c += together)
            reflect<together>(k, x + (c * apart), stride, apart);
        for (; c < count; ++c) reflect(k, x + (c * apart), stride);
    }

    void make_reflector(Index k) {
        Number* const x = &h(0, k - 1);
        Sum<Number> tail{Number{}};
        for (Index i = k + 1; i < h.n; ++i) tail.add(x[i], x[i]);
        const Truth<V> is_done = leading(tail.total) == 0;
        const Number alpha = x[k];
        tail.add(alpha, alpha);
        const Number squares = tail.value();
        const Number root = reciprocal_root(squares);
        const auto inverse = choose<V>(leading(alpha) < 0, root, -root);
        const Number beta = squares * inverse;
        const Number factor = reciprocal(alpha - beta);
        for (Index i = k + 1; i < h.n; ++i) x[i] = x[i] * factor;
        tau[k] = choose<V>(is_done, Number{}, (beta - alpha) * inverse);
        x[k] = choose<V>(is_done, alpha, beta);
    }
};

}  // namespace
}  // namespace polewright::kernels
