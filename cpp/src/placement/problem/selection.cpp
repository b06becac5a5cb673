#include "placement/problem/selection.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"

namespace polewright::detail {
namespace {

/// How strongly each mode is to move: it must above its `slack`, and must not below minus that.
struct Urge {
    double value = -infinity;
    double slack = 0;

    bool must() const { return value > slack; }
    bool may() const { return value >= -slack; }
};

std::vector<Complex> poles_of(const Modes& modes, const std::vector<Index>& members) {
    std::vector<Complex> poles;
    poles.reserve(members.size());
    for (const Index i : members) poles.push_back(modes.list()[i].pole);
    return poles;
}

std::vector<Urge> urges_by_region(const Modes& modes, const Region& region, bool is_kept) {
    std::vector<Urge> urges;
    for (const Mode& mode : modes.list()) {
        const double slack = std::max(mode.uncertainty, modes.rounding());
        const double own = region.depth(mode.pole);
        const double other = region.depth(std::conj(mode.pole));
        if (is_kept && own > slack && other < -slack) {
            throw InputError("keep holds the pole " +
                             to_text(without_dust(mode.pole, mode.uncertainty)) +
                             " of A without its conjugate; a real gain moves both or neither");
        }
        urges.push_back({is_kept ? -std::min(own, other) : std::max(own, other), slack});
    }
    return urges;
}

/// The nearest mode to each value must move. Its twins may.
std::vector<Urge> urges_by_values(const Modes& modes, const std::vector<Complex>& values) {
    const Index n = length(modes.list());
    if (length(values) > n) {
        throw InputError("move holds " + counted(length(values), "value") + ", but A has only " +
                         counted(n, "pole"));
    }
    // A pair is one candidate for its upper and its lower value, so equal pairs are not mixed.
    std::vector<Urge> urges(n);
    for (const Index i : match_poles(values, poles_of(modes, first_indices(n))))
        urges[i].value = infinity;
    std::vector<Index> halves;
    for (Index i = 0; i < n; ++i) {
        if (urges[i].must() && !urges[modes.list()[i].conjugate].must()) halves.push_back(i);
    }
    for (const Index i : halves) {
        const Mode& mode = modes.list()[i];
        if (!urges[i].must()) continue;
        const auto twin = std::find_if(halves.begin(), halves.end(), [&](Index j) {
            return j > i && urges[j].must() && modes.coincide(j, mode.conjugate);
        });
        if (twin != halves.end()) urges[*twin].value = -infinity;
        if (twin != halves.end() || !modes.coincide(i, mode.conjugate))
            urges[mode.conjugate].value = infinity;
    }
    for (Index i = 0; i < n; ++i) {
        for (Index j = 0; j < n && !urges[i].may(); ++j) {
            if (urges[j].must() && modes.coincide(i, j)) urges[i].value = 0;
        }
    }
    return urges;
}

/// Orders the modes on the edge by their claim on the poles that `certain` leave over: those that
/// feedback can move, then by the side they are on, then by nearness to the request.
void order_by_claim(std::vector<Index>& edge, const std::vector<Index>& certain, const Modes& modes,
                    const std::vector<Urge>& urges, const std::vector<Complex>& poles) {
    const std::vector<Complex> spare = without_nearest(poles, poles_of(modes, certain));
    std::vector<int> matched(urges.size());
    for (const Index k : match_poles(spare, poles_of(modes, edge))) matched[edge[k]] = 1;

    std::vector<std::tuple<bool, double, int, double>> claims(urges.size());
    for (const Index i : edge) {
        const Mode& mode = modes.list()[i];
        double distance = infinity;
        for (const Complex pole : spare) distance = std::min(distance, std::abs(pole - mode.pole));
        const double side = std::abs(urges[i].value) <= 16 * modes.rounding() ? 0 : urges[i].value;
        claims[i] = {mode.fixed, -side, -matched[i] - matched[mode.conjugate], distance};
    }
    std::stable_sort(edge.begin(), edge.end(),
                     [&](Index i, Index j) { return claims[i] < claims[j]; });
}

/// Marks the first `count` of `edge` that leave no pair split. False if there is no such choice.
bool take_first(Index count, const std::vector<Index>& edge, const Modes& modes, ModeSet& moving) {
    const auto is_single = [&](Index i) { return modes.coincide(i, modes.list()[i].conjugate); };
    Index singles = std::count_if(edge.begin(), edge.end(), is_single);
    Index left = length(edge);
    ModeSet seen(moving.size());
    for (const Index i : edge) {
        if (seen[i] != 0) continue;
        const Index other = is_single(i) ? i : modes.list()[i].conjugate;
        const Index width = other == i ? 1 : 2;
        seen[i] = seen[other] = 1;
        left -= width;
        singles -= width == 1 ? 1 : 0;
        const Index rest = count - width;
        if (rest < 0 || rest > left || (rest % 2 == 1 && singles == 0)) continue;
        moving[i] = moving[other] = 1;
        count = rest;
    }
    return count == 0;
}

[[noreturn]] void refuse_count(const Modes& modes, const Wish& wish, Index count,
                               const std::vector<Index>& certain, const std::vector<Index>& edge,
                               const Resolution& resolution) {
    const auto listed = [&](const std::vector<Index>& members) {
        std::vector<Complex> poles;
        poles.reserve(members.size());
        for (const Index i : members)
            poles.push_back(without_dust(modes.list()[i].pole, modes.list()[i].uncertainty));
        return members.empty() ? "" : " (" + to_text(poles, resolution.digits(poles)) + ")";
    };
    const bool by_values = wish.rough_values != nullptr;
    std::string message = "poles holds " + counted(count, "value") + ", but A has " +
                          counted(length(certain), "pole");
    if (wish.keep != nullptr) {
        message += " outside keep";
    } else {
        message += by_values ? " that move stands for" : " inside move";
    }
    message += listed(certain);
    if (!edge.empty()) {
        message += " and " + std::to_string(edge.size()) +
                   (by_values ? " equal to them" : " on its edge") + listed(edge);
    }
    throw InputError(message + "; it must hold one for each pole that is to move");
}

}  // namespace

Selection select_modes(const Modes& modes, const Wish& wish, const std::vector<Complex>& poles,
                       const Resolution& resolution) {
    const std::vector<Mode>& list = modes.list();
    const bool is_kept = wish.keep != nullptr;
    const std::vector<Urge> urges =
        wish.rough_values != nullptr
            ? urges_by_values(modes, *wish.rough_values)
            : urges_by_region(modes, is_kept ? *wish.keep : *wish.move, is_kept);
    std::vector<Index> certain;
    std::vector<Index> edge;
    for (Index i = 0; i < length(list); ++i) {
        if (urges[i].may()) (urges[i].must() ? certain : edge).push_back(i);
    }
    // Of equal modes, one that feedback can move is the one that is meant.
    for (Index& i : certain) {
        const auto twin = std::find_if(edge.begin(), edge.end(), [&](Index j) {
            return list[i].fixed && !list[j].fixed && modes.coincide(i, j);
        });
        if (twin != edge.end()) std::swap(i, *twin);
    }

    Selection selection{ModeSet(list.size()), poles, {}};
    std::vector<Index> named;
    for (const Index i : certain) {
        if (list[i].fixed && length(poles) < length(certain)) {
            selection.left_out.push_back(list[i].pole);
        } else {
            named.push_back(i);
            selection.moving[i] = 1;
        }
    }
    const Index spare = length(poles) - length(named);
    if (spare > 0 && spare < length(edge)) order_by_claim(edge, named, modes, urges, poles);
    if (spare < 0 || !take_first(spare, edge, modes, selection.moving))
        refuse_count(modes, wish, length(poles), certain, edge, resolution);
    return selection;
}

Selection select_changed_modes(const Modes& modes, const std::vector<Complex>& poles,
                               const Resolution& resolution) {
    const std::vector<Mode>& list = modes.list();
    std::vector<std::tuple<double, bool, Index, Index>> offers;
    for (Index i = 0; i < length(list); ++i) {
        for (Index k = 0; k < length(poles); ++k) {
            const double gap = rough_size(list[i].pole - poles[k]);
            const double blur = 2 * std::max(list[i].uncertainty, modes.rounding());
            if (gap <= blur || resolution.agree(list[i].pole, poles[k]))
                offers.emplace_back(gap <= modes.rounding() ? 0 : gap, !list[i].fixed, i, k);
        }
    }
    std::sort(offers.begin(), offers.end());
    Selection selection{ModeSet(list.size(), 1), {}, {}};
    std::vector<int> taken(poles.size());
    for (const auto& [gap, is_movable, i, k] : offers) {
        if (selection.moving[i] == 0 || taken[k] != 0) continue;
        selection.moving[i] = 0;
        taken[k] = 1;
    }
    for (Index k = 0; k < length(poles); ++k) {
        if (taken[k] == 0) selection.poles.push_back(poles[k]);
    }
    return selection;
}

std::vector<Complex> staying_poles(const Modes& modes, const ModeSet& moving,
                                   const ModeSet& among) {
    std::vector<Complex> poles;
    for (Index i = 0; i < length(moving); ++i) {
        const Mode& mode = modes.list()[i];
        if (moving[i] != 0 || among[i] == 0) continue;
        const bool is_half = moving[mode.conjugate] != 0 && modes.coincide(i, mode.conjugate);
        poles.push_back(is_half ? mode.pole.real() : mode.pole);
    }
    return poles;
}

}  // namespace polewright::detail
