#include "placement/judge/output_check.hpp"

#include "core/entries.hpp"
#include "core/extended.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "polewright/location.hpp"
#include "reduction/rates.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

/// F C, where F = (I + K D)^-1 K gets one step of refinement.
Extended extended_gain(const PlantView& plant, MatrixView gain, const Interrupt& interrupt) {
    const Matrix direct = plant.without_feedthrough(gain);
    require_in_range(direct, "the gain around the feedthrough");
    const Extended c(plant.c);
    Extended result(gain.rows(), plant.a.rows());
    result.add_product(1, Extended(direct), c, interrupt);
    if (plant.d.rows() == 0) return result;

    const Extended unit(identity(gain.cols()));
    const Extended passed(identity(gain.cols()));
    passed.add_product(-1, Extended(plant.d), Extended(direct), interrupt);
    const Extended residual(gain.rows(), gain.cols());
    residual.add_product(1, Extended(gain), passed, interrupt);
    residual.add_product(-1, Extended(direct), unit, interrupt);
    Matrix change(residual.leading().view());
    lapack::multiply(-1, direct, lapack::product(Matrix(plant.d), change), 1, change);
    result.add_product(1, Extended(change), c, interrupt);
    return result;
}

}  // namespace

Matrix gain_on_states(const PlantView& plant, MatrixView gain) {
    Matrix result(extended_gain(plant, gain, {}).leading().view());
    require_in_range(result, "the gain");
    return result;
}

bool is_proved_inside(const PlantView& plant, MatrixView gain, const std::vector<Region>& regions,
                      const Interrupt& interrupt) {
    const Extended closed(plant.a);
    closed.add_product(-1, Extended(plant.b), extended_gain(plant, gain, interrupt), interrupt);
    require_in_range(closed.leading(), "the closed loop");
    return std::all_of(regions.begin(), regions.end(), [&](const Region& region) {
        const Count count = count_eigenvalues(closed.leading().view(), region, {interrupt});
        return count.proved && count.inside == plant.a.rows();
    });
}

std::vector<Complex> poles_of(const Loop& loop, bool is_delicate, const Interrupt& interrupt) {
    Matrix closed(loop.a);
    const double center = dominant_diagonal(loop.a);
    add_to_diagonal(closed, -center);
    lapack::multiply(-1, loop.left, loop.right, 1, closed);
    require_in_range(closed, "the closed loop");
    if (auto found = is_delicate ? accurate_eigenvalues(loop.a, loop.left, loop.right, interrupt)
                                 : std::nullopt)
        return std::move(*found);
    std::vector<Complex> poles = lapack::eigenvalues(closed);
    for (Complex& pole : poles) pole += center;
    require_in_range(poles, "a pole of the closed loop");
    return poles;
}

}  // namespace polewright::detail
