#include "placement/reduce/selection.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"

namespace polewright::detail {
namespace {

/// How strongly each mode is to move: it must above its `slack`, and must not below minus that.
struct Priority {
    double value = -infinity;
    double slack = 0;

    bool must() const { return value > slack; }
    bool may() const { return value >= -slack; }
};

std::vector<Priority> priorities_by_region(const Modes& modes, const Region& region, bool is_kept) {
    std::vector<Priority> priorities;
    for (const Mode& mode : modes.list()) {
        const double slack = std::max(mode.uncertainty, modes.rounding());
        const double own = region.depth(mode.pole);
        const double other = region.depth(std::conj(mode.pole));
        if (is_kept && own > slack && other < -slack) {
            throw InputError("keep holds the pole " +
                             to_text(without_rounding(mode.pole, mode.uncertainty)) +
                             " of A without its conjugate; a real gain moves both or neither");
        }
        priorities.push_back({is_kept ? -std::min(own, other) : std::max(own, other), slack});
    }
    return priorities;
}

/// The nearest mode to each value must move. Its twins may.
std::vector<Priority> priorities_by_values(const Modes& modes, const std::vector<Complex>& values) {
    const Index n = length(modes.list());
    if (length(values) > n) {
        throw InputError("move holds " + counted(length(values), "value") + ", but A has only " +
                         counted(n, "pole"));
    }
    // A pair is one candidate for its upper and its lower value, so equal pairs are not mixed.
    std::vector<Priority> priorities(n);
    for (const Index i : match_poles(values, modes.poles())) priorities[i].value = infinity;
    std::vector<Index> halves;
    for (Index i = 0; i < n; ++i) {
        if (priorities[i].must() && !priorities[modes.list()[i].conjugate].must())
            halves.push_back(i);
    }
    for (const Index i : halves) {
        const Mode& mode = modes.list()[i];
        if (!priorities[i].must()) continue;
        const auto twin = std::find_if(halves.begin(), halves.end(), [&](Index j) {
            return j > i && priorities[j].must() && modes.coincide(j, mode.conjugate);
        });
        if (twin != halves.end()) priorities[*twin].value = -infinity;
        if (twin != halves.end() || !modes.coincide(i, mode.conjugate))
            priorities[mode.conjugate].value = infinity;
    }
    for (Index i = 0; i < n; ++i) {
        for (Index j = 0; j < n && !priorities[i].may(); ++j) {
            if (priorities[j].must() && modes.coincide(i, j)) priorities[i].value = 0;
        }
    }
    return priorities;
}

/// Orders the modes on the edge by their claim on the poles that `certain` leave over: those that
/// feedback can move, then by the side they are on, then by nearness to the request.
void order_by_claim(std::vector<Index>& edge, const std::vector<Index>& certain, const Modes& modes,
                    const std::vector<Priority>& priorities, const std::vector<Complex>& poles) {
    const std::vector<Complex> spare = without_nearest(poles, modes.poles(certain));
    std::vector<int> matched(priorities.size());
    for (const Index k : match_poles(spare, modes.poles(edge))) matched[edge[k]] = 1;

    std::vector<std::tuple<bool, double, int, double>> claims(priorities.size());
    for (const Index i : edge) {
        const Mode& mode = modes.list()[i];
        double distance = infinity;
        for (const Complex pole : spare) distance = std::min(distance, std::abs(pole - mode.pole));
        const double side =
            std::abs(priorities[i].value) <= 16 * modes.rounding() ? 0 : priorities[i].value;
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

[[noreturn]] void refuse_count(const Modes& modes, const ModeSelection& selection, Index count,
                               const std::vector<Index>& certain, const std::vector<Index>& edge,
                               const PoleTolerance& tolerance) {
    const auto listed = [&](const std::vector<Index>& members) {
        std::vector<Complex> poles;
        poles.reserve(members.size());
        for (const Index i : members)
            poles.push_back(without_rounding(modes.list()[i].pole, modes.list()[i].uncertainty));
        return members.empty() ? "" : " (" + to_text(poles, tolerance.digits(poles)) + ")";
    };
    const bool by_values = selection.rough_values != nullptr;
    std::string message = "poles holds " + counted(count, "value") + ", but A has " +
                          counted(length(certain), "pole");
    if (selection.keep != nullptr) {
        message += " outside keep";
    } else {
        message += by_values ? " nearest to the values in move" : " inside move";
    }
    message += listed(certain);
    if (!edge.empty()) {
        message += " and " + std::to_string(edge.size()) +
                   (by_values ? " equal to them" : " on its edge") + listed(edge);
    }
    throw InputError(message + "; it must hold one for each pole that is to move");
}

}  // namespace

MovingModes select_modes(const Modes& modes, const ModeSelection& selection,
                         const std::vector<Complex>& poles, const PoleTolerance& tolerance) {
    const std::vector<Mode>& list = modes.list();
    const bool is_kept = selection.keep != nullptr;
    const std::vector<Priority> priorities =
        selection.rough_values != nullptr
            ? priorities_by_values(modes, *selection.rough_values)
            : priorities_by_region(modes, is_kept ? *selection.keep : *selection.move, is_kept);
    std::vector<Index> certain;
    std::vector<Index> edge;
    for (Index i = 0; i < length(list); ++i) {
        if (priorities[i].may()) (priorities[i].must() ? certain : edge).push_back(i);
    }
    // Of equal modes, one that feedback can move is the one that is meant.
    for (Index& i : certain) {
        const auto twin = std::find_if(edge.begin(), edge.end(), [&](Index j) {
            return list[i].fixed && !list[j].fixed && modes.coincide(i, j);
        });
        if (twin != edge.end()) std::swap(i, *twin);
    }

    MovingModes chosen{ModeSet(list.size()), poles, {}};
    std::vector<Index> named;
    for (const Index i : certain) {
        if (list[i].fixed && length(poles) < length(certain)) {
            chosen.left_out.push_back(list[i].pole);
        } else {
            named.push_back(i);
            chosen.moving[i] = 1;
        }
    }
    const Index spare = length(poles) - length(named);
    if (spare > 0 && spare < length(edge)) order_by_claim(edge, named, modes, priorities, poles);
    if (spare < 0 || !take_first(spare, edge, modes, chosen.moving))
        refuse_count(modes, selection, length(poles), certain, edge, tolerance);
    return chosen;
}

MovingModes select_changed_modes(const Modes& modes, const std::vector<Complex>& poles,
                                 const PoleTolerance& tolerance) {
    const std::vector<Mode>& list = modes.list();
    std::vector<std::tuple<double, bool, Index, Index>> offers;
    for (Index i = 0; i < length(list); ++i) {
        for (Index k = 0; k < length(poles); ++k) {
            const double gap = rough_size(list[i].pole - poles[k]);
            const double slack = 2 * std::max(list[i].uncertainty, modes.rounding());
            if (gap <= slack || tolerance.agree(list[i].pole, poles[k]))
                offers.emplace_back(gap <= modes.rounding() ? 0 : gap, !list[i].fixed, i, k);
        }
    }
    std::sort(offers.begin(), offers.end());
    MovingModes chosen{ModeSet(list.size(), 1), {}, {}};
    std::vector<int> taken(poles.size());
    for (const auto& [gap, is_movable, i, k] : offers) {
        if (chosen.moving[i] == 0 || taken[k] != 0) continue;
        chosen.moving[i] = 0;
        taken[k] = 1;
    }
    for (Index k = 0; k < length(poles); ++k) {
        if (taken[k] == 0) chosen.poles.push_back(poles[k]);
    }
    return chosen;
}

std::vector<Complex> poles_that_move(const std::vector<Complex>& rough, const Modes& modes,
                                     const std::vector<Complex>& request,
                                     const PoleTolerance& tolerance) {
    const std::vector<Complex> own = modes.poles();
    ModeSet moving;
    for (const Index k : match_poles(own, request)) {
        const Mode& mode = modes.list()[moving.size()];
        moving.push_back(std::abs(request[k] - mode.pole) <= 2 * mode.uncertainty ||
                                 tolerance.agree(mode.pole, request[k])
                             ? 0
                             : 1);
    }
    const std::vector<Index> nearest = match_poles(rough, own);
    std::vector<Complex> moved;
    for (Index k = 0; k < length(rough); ++k) {
        const auto distance = [&](Index i) { return std::abs(own[i] - rough[k]); };
        Index stays = nearest[k];
        for (Index i = 0; i < length(own); ++i) {
            if (moving[i] == 0 && (moving[stays] != 0 || distance(i) < distance(stays))) stays = i;
        }
        if (moving[stays] != 0 ||
            distance(stays) > (2 * distance(nearest[k])) + modes.list()[stays].uncertainty) {
            moved.push_back(rough[k]);
        } else {
            moving[stays] = 1;  // it stands for one only
        }
    }
    return moved;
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

ModeSet may_move(const std::vector<Complex>& own, const ModeSelection& selection, double center,
                 double rate) {
    const auto slack = [=](Complex z) { return 1e-3 * (std::abs(z - center) + rate); };
    const std::vector<Complex>* const values = selection.rough_values;
    ModeSet chosen(own.size(), values != nullptr && values->size() > own.size() ? 1 : 0);
    if (values != nullptr && values->size() <= own.size()) {
        for (const Index k : match_poles(*values, own)) chosen[k] = 1;
    }
    for (Index k = 0; k < length(own); ++k) {
        const double reach = slack(own[k]);
        // Integrators too, which are told from slow poles only once they are projected.
        if (std::abs(own[k] - center) <= 1e-3 * reach ||
            (selection.keep != nullptr && selection.keep->depth(own[k]) < reach) ||
            (selection.move != nullptr && selection.move->depth(own[k]) > -reach))
            chosen[k] = 1;
    }
    ModeSet wider = chosen;
    for (Index k = 0; k < length(own); ++k) {
        for (Index j = 0; chosen[k] != 0 && j < length(own); ++j) {
            const Complex gap(own[j].real() - own[k].real(),
                              std::abs(own[j].imag()) - std::abs(own[k].imag()));
            if (std::abs(gap) <= slack(own[k])) wider[j] = 1;
        }
    }
    return wider;
}

}  // namespace polewright::detail
