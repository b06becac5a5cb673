#include "placement/problem/set_request.hpp"

#include "core/entries.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "reduction/descriptor.hpp"

namespace polewright::detail {
namespace {

void complete_member(SetMember& plant, const SetMember& first) {
    require_pair(plant.a, plant.b);
    const Index n = plant.a.rows();
    if (plant.c.rows() == 0 && plant.c.cols() == 0) plant.c = identity(n);
    require_matrix(plant.c, "C", first.c.rows(), n);
    require_shape(plant.b, "B", n, first.b.cols());
    if (plant.d.rows() > 0 || plant.d.cols() > 0)
        require_matrix(plant.d, "D", plant.c.rows(), plant.b.cols());
    if (largest_entry(plant.d) == 0) plant.d = Matrix();
    if (!plant.e) return;
    require_matrix(*plant.e, "E", n, n);
    require_nonsingular(*plant.e);
    if (equals_identity(*plant.e)) plant.e.reset();
}

}  // namespace

SetRequest::SetRequest(PlantSet given) : set(std::move(given)) {
    if (set.plants.empty()) throw InputError("the set must hold at least one plant, but is empty");
    if (set.grid.empty()) set.grid = {length(set.plants)};
    double count = 1;
    for (const Index size : set.grid) count *= static_cast<double>(std::max<Index>(size, 0));
    if (count != static_cast<double>(set.plants.size()))
        throw InputError("grid has " + to_text(count) + " points, but the set has " +
                         counted(length(set.plants), "plant"));
    for (Index k = 0; k < length(set.plants); ++k) {
        try {
            complete_member(set.plants[k], set.plants[0]);
        } catch (const InputError& error) {
            throw InputError("in " + name_of(k) + ": " + error.what());
        }
    }
}

std::string SetRequest::name_of(Index k) const {
    if (!last_member.empty() && k + 1 == length(set.plants)) return last_member;
    return "plant " + point_text(grid_point(set.grid, k));
}

std::string point_text(const std::vector<double>& point) {
    std::string text;
    for (const double x : point) text += (text.empty() ? "" : ", ") + to_text(x, 9);
    return point.size() == 1 ? text : "(" + text + ")";
}

std::vector<double> grid_point(const std::vector<Index>& grid, Index k) {
    std::vector<double> point(grid.size());
    for (Index axis = length(grid) - 1; axis >= 0; k /= grid[axis--])
        point[axis] = static_cast<double>(k % grid[axis]);
    return point;
}

SetMember interpolated(const PlantSet& set, const std::vector<double>& point) {
    SetMember result = set.plants[0];
    for (Matrix* m : {&result.a, &result.b, &result.c}) set_to_zero(*m);
    for (Index k = 0; k < length(set.plants); ++k) {
        const std::vector<double> own = grid_point(set.grid, k);
        double weight = 1;
        for (Index axis = 0; axis < length(own); ++axis)
            weight *= std::max(1 - std::abs(own[axis] - point[axis]), 0.0);
        if (weight == 0) continue;
        add_multiple(weight, set.plants[k].a, result.a);
        add_multiple(weight, set.plants[k].b, result.b);
        add_multiple(weight, set.plants[k].c, result.c);
    }
    return result;
}

}  // namespace polewright::detail
