#include "placement/methods/multi/jordan_plan.hpp"

#include <tuple>

#include "reduction/staircase.hpp"

namespace polewright::detail {
namespace {

struct Group {
    Shift pole;
    Index multiplicity;
    Index levels;

    Index widest() const { return (multiplicity + levels - 1) / levels; }
};

/// Each pole in levels of nearly equal width, which ask least of the indices.
std::vector<Level> split_evenly(const std::vector<Group>& groups) {
    std::vector<Level> levels;
    for (const Group& group : groups) {
        for (Index k = 0; k < group.levels; ++k) {
            levels.push_back({group.pole, (group.multiplicity + k) / group.levels, false});
        }
    }
    std::stable_sort(levels.begin(), levels.end(),
                     [](const Level& x, const Level& y) { return x.width > y.width; });
    return levels;
}

/// Shortens the longest chains or the shortest. False if there are too few.
bool shorten(std::vector<Index>& indices, const Level& level, bool longest) {
    for (int member = 0; member < (level.pole.imag == 0 ? 1 : 2); ++member) {
        if (length(indices) < level.width) return false;
        const auto first = longest ? indices.begin() : indices.end() - level.width;
        std::for_each_n(first, level.width, [](Index& index) { --index; });
        std::sort(indices.begin(), indices.end(), std::greater<>());
        indices.erase(std::find(indices.begin(), indices.end(), 0), indices.end());
    }
    return true;
}

/// The width of the first level from `first` on that does not fit, or zero if all do.
Index first_misfit(const std::vector<Level>& levels, Index first, std::vector<Index> indices) {
    for (Index k = first; k < length(levels) && levels[k].width > 1; ++k) {
        if (!shorten(indices, levels[k], true)) return levels[k].width;
    }
    return 0;
}

}  // namespace

std::vector<Index> indices_at(const Balanced& pair, double tol, const Interrupt& interrupt) {
    Matrix b = pair.combined;
    const PairNorms norms{pair.norm, frobenius_norm(b)};
    RankDecisions decisions(tol);
    const Staircase form = reduce_to_staircase(pair.a, std::move(b), norms, decisions, interrupt);
    std::vector<Index> indices = indices_of_staircase(form.block_sizes);
    if (indices.empty()) indices.push_back(0);
    indices.front() += pair.a.rows() - form.dimension;
    return indices;
}

JordanPlan longest_chains(const Balanced& pair) {
    JordanPlan plan{std::vector<Level>(pair.shifts.size()), !has_repeated_pole(pair.shifts)};
    for (Index k = 0; k < length(pair.shifts); ++k) plan.levels[k].pole = pair.shifts[k];
    return plan;
}

JordanPlan shortest_chains(const Balanced& pair, std::vector<Index> indices) {
    // The decomposition balances without the poles, and at the threshold may count one input more.
    while (length(indices) > pair.rank()) {
        indices.front() += indices.back();
        indices.pop_back();
    }
    std::vector<Group> groups;
    for (const auto& [pole, count] : count_equal_poles(pair.shifts)) {
        groups.push_back({pole, count, (count + length(indices) - 1) / length(indices)});
    }

    JordanPlan plan{split_evenly(groups)};
    while (const Index misfit = first_misfit(plan.levels, 0, indices)) {
        // Of the poles that are in the way, lengthen the chains of the one whose are shortest.
        const auto rank = [misfit](const Group& group) {
            return std::make_tuple(group.widest() < misfit, group.levels, -group.widest());
        };
        ++std::min_element(groups.begin(), groups.end(), [&](const Group& x, const Group& y) {
              return rank(x) < rank(y);
          })->levels;
        plan.levels = split_evenly(groups);
    }
    plan.diagonalizable = plan.levels.size() == groups.size();

    // A level is free to choose its vectors if the rest fit even after the worst choice.
    for (Index k = 0; k + 1 < length(plan.levels) && plan.levels[k + 1].width > 1; ++k) {
        Level& level = plan.levels[k];
        std::vector<Index> worst = indices;
        level.generic =
            !shorten(worst, level, false) || first_misfit(plan.levels, k + 1, worst) > 0;
        shorten(indices, level, level.generic);
    }
    return plan;
}

}  // namespace polewright::detail
