#include "placement/problem/stuck_poles.hpp"

#include "core/matching.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Moves from `poles` to the result those for which `agree` finds a partner of their own.
template <class Agree>
std::vector<Complex> take_shared(std::vector<Complex>& poles, std::vector<Complex>& others,
                                 const Agree& agree) {
    std::vector<Complex> shared;
    std::vector<Complex> rest;
    for (const Complex pole : poles) {
        const auto nearest = std::min_element(
            others.begin(), others.end(),
            [=](Complex x, Complex y) { return rough_size(x - pole) < rough_size(y - pole); });
        const bool is_shared = nearest != others.end() && agree(pole, *nearest);
        (is_shared ? shared : rest).push_back(pole);
        if (is_shared) others.erase(nearest);
    }
    poles = std::move(rest);
    return shared;
}

}  // namespace

std::vector<Complex> StuckPoles::all() const {
    std::vector<Complex> poles = uncontrollable;
    poles.insert(poles.end(), unobservable.begin(), unobservable.end());
    poles.insert(poles.end(), by_pattern.begin(), by_pattern.end());
    return poles;
}

StuckPoles StuckPoles::without(const std::vector<Complex>& excused) const {
    StuckPoles rest = *this;
    std::vector<Complex> left = excused;
    for (std::vector<Complex>* kind : {&rest.uncontrollable, &rest.unobservable, &rest.by_pattern})
        take_shared(*kind, left, std::equal_to<>());
    return rest;
}

/// Under a random gain the poles that can move are simple, so some entry of the gain moves each to
/// first order. A pole is therefore fixed if it is hidden for every input with its own outputs.
StuckPoles find_stuck_poles(const PlantView& given, const MinimalPart& minimal,
                            const OutputPlant& plant, const Interrupt& interrupt) {
    StuckPoles stuck{minimal.uncontrollable, minimal.unobservable, {}};
    const Matrix& freedom = plant.freedom();
    if (plant.free_entries() == freedom.rows() * freedom.cols() && plant.free_entries() > 0)
        return stuck;
    const Matrix direct = given.without_feedthrough(plant.to_user(plant.random_gain(0, 0.5)));
    const Matrix closed = given.closed_by(direct);
    const auto [left, right] = given.around_gain(direct);
    if (largest_entry(side_by_side(closed, left)) == infinity || largest_entry(right) == infinity)
        return stuck;

    Matrix own(plant.view().a);
    const double rounding = 1e-6 * frobenius_norm(own);
    std::vector<Complex> fixed = lapack::eigenvalues(own);
    for (Complex& pole : fixed) pole = plant.to_user(without_dust(pole, 1e-8 * rounding));
    const auto agree = [&](Complex x, Complex y) {
        return plant.from_user_rate(rough_size(x - y)) <= rounding;
    };
    const std::vector<Index> states = first_indices(closed.rows());
    for (Index i = 0; i < freedom.rows() && !fixed.empty(); ++i) {
        std::vector<Index> outputs;
        for (Index j = 0; j < freedom.cols(); ++j) {
            if (freedom(i, j) != 0) outputs.push_back(j);
        }
        if (outputs.empty()) continue;
        const std::vector<Complex> hidden =
            minimal_part(closed, submatrix(left, states, {i}), submatrix(right, outputs, states),
                         minimal.tol, interrupt)
                .hidden_poles();
        const std::vector<Complex> always = minimal.hidden_poles();
        std::vector<Complex> more;
        if (hidden.size() > always.size()) more = without_nearest(hidden, always);
        fixed = take_shared(fixed, more, agree);
    }
    stuck.by_pattern = std::move(fixed);
    return stuck;
}

std::vector<Complex> take_stuck_poles(std::vector<Complex>& request,
                                      const std::vector<Complex>& stuck,
                                      const Resolution& resolution) {
    // Rounding scatters the copies of a defective pole, but not their mean.
    const auto agree = [&](Complex pole, Complex asked) {
        const double reach = 3 * std::abs(pole - asked);
        Complex sum = 0;
        double count = 0;
        for (const Complex other : stuck) {
            if (std::abs(other - pole) > reach) continue;
            sum += other - asked;
            ++count;
        }
        return resolution.agree(pole, asked) || (count > 1 && std::abs(sum) <= 1e-4 * reach);
    };
    std::vector<Complex> rest = stuck;
    return take_shared(rest, request, agree);
}

}  // namespace polewright::detail
