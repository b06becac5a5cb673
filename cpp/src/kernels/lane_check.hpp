// The poles that a gain achieves, with one small system in each lane.
//
// Hyman's recursion gives the closed loop's polynomial p at each requested pole z, in
// double-double. Then z - p(z) / prod (z - other poles) is Weierstrass's step, and by Gershgorin's
// theorem the true poles are that near when every step is small beside the gaps.
#pragma once

#include "kernels/lane_form.hpp"

namespace polewright::kernels {
namespace {

template <class V>
class LaneCheck {
public:
    using Number = Twice<V>;

    struct Correction {
        V real;
        V imag;
        /// About how far rounding the entries otherwise would move the pole.
        V uncertainty;
    };

    /// For a `gain` of the balanced pair.
    LaneCheck(const LaneProblem<V>& problem, const LaneForm<V, Number>& form, const V* gain)
        : problem_(problem), h_(form.h), n_(form.h.n) {
        for (Index j = 0; j < n_; ++j) top_[j] = {gain[j]};
        for (Index k = 0; k + 1 < n_; ++k) form.reflect(k, top_, 1);
        for (Index j = 0; j < n_; ++j) {
            const Number term = h_(0, -1) * top_[j];
            top_[j] = h_(0, j) - term;
            top_size_ = greater_of(top_size_, size_of(term.high));
            if (j == 0) continue;
            inverse_links_[j] = -reciprocal(h_(j, j - 1));
            links_ *= h_(j, j - 1).high;
        }
    }

    Correction correct(Index s) const {
        return s < problem_.pair_count ? correct<2>(s) : correct<1>(s);
    }

private:
    /// A complex vector has two planes.
    template <int Planes>
    Correction correct(Index s) const {
        const Number real{-problem_.real[s]};
        const Number imag{problem_.imag[s]};
        Number x[Planes][most_states];
        for (int c = 0; c < Planes; ++c) x[c][n_ - 1] = {constant<V>(c == 0 ? 1 : 0)};
        V value[2] = {};
        V size = constant<V>(1);
        for (Index i = n_ - 1; i >= 0; --i) {
            const Number* const row = i == 0 ? top_ : &h_(i, 0);
            const Index stride = i == 0 ? 1 : n_;
            for (int c = 0; c < Planes; ++c) {
                Sum<Number> sum{c == 0 ? row[(n_ - 1) * stride] : Number{}};
                for (Index j = n_ - 2; j >= i; --j) sum.add(row[j * stride], x[c][j]);
                sum.add(real, x[c][i]);
                if (Planes == 2) sum.add(c == 0 ? imag : -imag, x[Planes - 1 - c][i]);
                if (i == 0) {
                    value[c] = sum.value().high;
                } else {
                    x[c][i - 1] = sum.value() * inverse_links_[i];
                    size += size_of(x[c][i - 1].high);
                }
            }
        }

        V others[2];
        multiply_gaps(s, others);
        const V factor = links_ / dot2(others[0], others[0], others[1], others[1]);
        const V reach = size_of(factor) * (size_of(others[0]) + size_of(others[1]));
        return {dot2(value[0], others[0], value[1], others[1]) * factor,
                Planes == 1 ? V{} : dot2(value[1], others[0], -value[0], others[1]) * factor,
                0x1p-52 * top_size_ * size * reach};
    }

    /// The product of the differences from all other requested poles.
    void multiply_gaps(Index s, V* product) const {
        const V y = problem_.imag[s];
        product[0] = s < problem_.pair_count ? V{} : constant<V>(1);
        product[1] = 2 * y;
        for (Index t = 0; t < problem_.shift_count; ++t) {
            if (t == s) continue;
            const V x = problem_.real[s] - problem_.real[t];
            const V other = problem_.imag[t];
            const bool is_pair = t < problem_.pair_count;
            const V real = is_pair ? dot2(x, x, other - y, other + y) : x;
            const V imag = is_pair ? 2 * x * y : y;
            const V next = dot2(product[0], real, -product[1], imag);
            product[1] = dot2(product[0], imag, product[1], real);
            product[0] = next;
        }
    }

    const LaneProblem<V>& problem_;
    const LanePair<Number>& h_;
    Index n_;
    Number top_[most_states];  // the closed loop's first row
    Number inverse_links_[most_states];
    V top_size_ = constant<V>(1);
    V links_ = constant<V>(1);
};

}  // namespace
}  // namespace polewright::kernels
