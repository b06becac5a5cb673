// Places and checks small systems, a vector's worth at a time.
#pragma once

#include "kernels/lane_check.hpp"
#include "kernels/lane_sweeps.hpp"

namespace polewright::kernels {
namespace {

template <class V>
class LanePlacement {
public:
    LanePlacement(const LaneJob& job, LaneMember* const* members)
        : job_(job), members_(members), n_(job.order), problem_(members, job.order) {}

    void run() {
        if (job_.finds_gain && !job_.extended) {
            find_gain(LaneForm<V, V>(problem_.pair), 0x1p-9);
            if (!job_.checks) return;
        }
        const LaneForm<V, Twice<V>> form(problem_.pair);
        if (!job_.finds_gain) {
            read_gain(form);
        } else if (job_.extended) {
            find_gain(form, least_extended_product);
        }
        if (job_.checks) check(form);
    }

private:
    static constexpr double least_extended_product = 0x1p-30;

    /// A power of two, from the user's gain to that of the balanced pair.
    V gain_unit(Index j) const { return problem_.units[j] * (problem_.input / problem_.time); }

    template <class Number>
    void require_strong_links(const LaneForm<V, Number>& form, double least_product) {
        // The entries of a sampled plant were rounded beside 1.
        const V least = greater_of(constant<V>(32 * job_.weak),
                                   1e-10 * problem_.center * inverse_power(problem_.time));
        problem_.is_usual = problem_.is_usual & form.is_strong(least, least_product);
    }

    template <class Number>
    void find_gain(const LaneForm<V, Number>& form, double least_product) {
        require_strong_links(form, least_product);
        Number found[most_states];
        const LaneSweeps<V, Number> sweeps(problem_, form, found);

        // A huge gain may mean a hidden fixed mode, unless far poles account for it.
        V allowance = constant<V>(1);
        for (Index j = 0; j < n_; ++j)
            allowance = lesser_of(allowance * greater_of(0.5 * problem_.farthest, constant<V>(1)),
                                  constant<V>(1e4));
        V size{};
        const V back = problem_.time * inverse_power(problem_.input);
        for (Index j = 0; j < n_; ++j) {
            gain_[j] = leading(found[j]);
            size += size_of(gain_[j]);
            const V entry = gain_[j] * back * inverse_power(problem_.units[j]);
            for (Index k = 0; k < width_of<V>; ++k) members_[k]->gain[j] = lane_of(entry, k);
        }
        problem_.is_usual = problem_.is_usual & (size * job_.weak <= allowance);
        for (Index k = 0; k < width_of<V>; ++k)
            members_[k]->is_placed = lane_of(problem_.is_usual, k);
    }

    void read_gain(const LaneForm<V, Twice<V>>& form) {
        require_strong_links(form, least_extended_product);
        for (Index j = 0; j < n_; ++j)
            gain_[j] = by_lane<V>([&](int k) { return members_[k]->gain[j]; }) * gain_unit(j);
    }

    void check(const LaneForm<V, Twice<V>>& form) {
        const LaneCheck<V> loop(problem_, form, gain_);
        const V time = problem_.time;
        const V fastest =
            problem_.of_requests([](const LaneRequest& r) { return r.fastest_plant; });
        Truth<V> is_settled = problem_.is_usual & (time + problem_.center <= fastest);
        V squared_error{};
        for (Index s = 0; s < problem_.shift_count; ++s) {
            const auto [real, imag, uncertainty] = loop.correct(s);
            const V allowed =
                problem_.of_requests([s](const LaneRequest& r) { return r.allowed[s]; });
            is_settled =
                is_settled & ((size_of(real) + size_of(imag) + uncertainty) * time <= allowed);

            const V x =
                problem_.of_requests([s](const LaneRequest& r) { return r.shifts[s].real; });
            const V y = problem_.imag[s] * time;
            const V pole[2] = {mul_add(real, time, x), mul_add(imag, time, y)};
            const V inverse =
                1 / problem_.of_requests([s](const LaneRequest& r) { return r.scales[s]; });
            const V miss[2] = {(pole[0] - x) * inverse, (pole[1] - y) * inverse};
            squared_error = greater_of(squared_error, dot2(miss[0], miss[0], miss[1], miss[1]));
            if (width_of<V> == 1 && members_[0]->poles != nullptr)
                members_[0]->poles[s] = {lane_of(pole[0], 0), lane_of(pole[1], 0)};
        }
        const V error = square_root(squared_error);
        for (Index k = 0; k < width_of<V>; ++k) {
            members_[k]->pole_error = lane_of(error, k);
            members_[k]->is_settled = lane_of(is_settled, k);
        }
    }

    const LaneJob& job_;
    LaneMember* const* members_;
    Index n_;
    LaneProblem<V> problem_;
    V gain_[most_states];
};

inline void place_in_lanes(const LaneJob& job, LaneMember* members, Index count) {
    for (Index first = 0; first < count; first += lanes) {
        // Lanes to spare repeat the last member.
        LaneMember* group[lanes];
        for (Index k = 0; k < lanes; ++k) group[k] = members + smaller(first + k, count - 1);
        if (first + 1 == count) {
            LanePlacement<double>(job, group).run();
        } else {
            LanePlacement<Vector>(job, group).run();
        }
    }
}

}  // namespace
}  // namespace polewright::kernels
