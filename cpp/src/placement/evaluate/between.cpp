#include "placement/evaluate/between.hpp"

#include "core/rounding.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/descriptor.hpp"
#include "reduction/feedthrough.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

/// A cell has 2^4 corners then, and up to 4^4 inequalities for each fence.
constexpr Index most_parameters = 4;

bool have_equal_entries(MatrixView x, MatrixView y) {
    if (x.rows() != y.rows() || x.cols() != y.cols()) return false;
    for (Index j = 0; j < x.cols(); ++j) {
        for (Index i = 0; i < x.rows(); ++i) {
            if (x(i, j) != y(i, j)) return false;
        }
    }
    return true;
}

/// The closed loop is A - B G. Each is found in double-double and rounded once.
struct LoopFactors {
    Matrix a;
    Matrix b;
    Matrix g;

    LoopFactors(const SetMember& plant, MatrixView gain, const Interrupt& interrupt)
        : a(plant.a),
          b(plant.b),
          g(PlantView{plant.a, plant.b, plant.c, plant.d}
                .extended_gain(gain, interrupt)
                .leading()
                .view()) {
        if (!plant.e) return;
        for (Matrix* m : {&a, &b})
            *m = accurate_quotient(*m, Matrix(m->rows(), m->cols()), *plant.e, interrupt);
    }
};

/// Along an axis on which both B and G vary it is quadratic, and its middle coefficient is the mean
/// of the two mixed products. The bits of a position in `corners` say at which ends it is.
MatrixFamily loop_on_cell(const std::vector<const LoopFactors*>& corners) {
    MatrixFamily family;
    Index count = 1;
    for (Index bit = 1; bit < length(corners); bit *= 2) {
        const auto varies = [&](Matrix LoopFactors::* factor) {
            for (Index k = 0; k + bit < length(corners); ++k) {
                if (k / bit % 2 == 0 &&
                    !have_equal_entries(corners[k]->*factor, corners[k + bit]->*factor))
                    return true;
            }
            return false;
        };
        family.degrees.push_back(varies(&LoopFactors::b) && varies(&LoopFactors::g) ? 2 : 1);
        count *= family.degrees.back() + 1;
    }
    const Index n = corners[0]->a.rows();
    family.coefficients.assign(count, Matrix(n, n));
    family.errors = Matrix(n, n);
    for (Index first = 0; first < length(corners); ++first) {
        for (Index second = 0; second < length(corners); ++second) {
            Index k = 0;
            double weight = 1;
            for (Index axis = length(family.degrees) - 1; axis >= 0; --axis) {
                const Index degree = family.degrees[axis];
                const Index sum =
                    (first / (Index{1} << axis) % 2) + (second / (Index{1} << axis) % 2);
                k = (k * (degree + 1)) + (sum * degree / 2);
                if (sum == 1) weight *= degree == 2 ? 0.5 : 0;
            }
            if (weight == 0) continue;
            const LoopFactors& left = *corners[first];
            add_multiple(weight, left.a, family.coefficients[k]);
            lapack::multiply(-weight, left.b, corners[second]->g, 1, family.coefficients[k]);
            Matrix sizes = absolute_entries(left.a);
            lapack::multiply(1, absolute_entries(left.b), absolute_entries(corners[second]->g), 1,
                             sizes);
            for (Index e = 0; e < n * n; ++e)
                family.errors.data()[e] = std::max(family.errors.data()[e], sizes.data()[e]);
        }
    }
    require_in_range(family.errors, "the closed loop");
    multiply_entries<double>(family.errors,
                             product_rounding(corners[0]->b.cols() + (2 * length(corners)) + 8));
    return family;
}

}  // namespace

void require_provable(const PlantSet& set, const std::vector<Region>& regions) {
    const Index count =
        std::count_if(set.grid.begin(), set.grid.end(), [](Index size) { return size > 1; });
    if (count > most_parameters) {
        throw InputError("between takes up to " + counted(most_parameters, "parameter") +
                         ", but the grid has " + std::to_string(count));
    }
    const SetMember& first = set.plants[0];
    for (const SetMember& plant : set.plants) {
        if (plant.a.rows() != first.a.rows()) throw InputError("between needs plants of one order");
        if (!have_equal_entries(plant.d, first.d)) {
            throw InputError(
                "between needs the same D in every plant, since the loop is otherwise no "
                "polynomial "
                "in the parameters");
        }
        if (!have_equal_entries(plant.e.value_or(Matrix()), first.e.value_or(Matrix()))) {
            throw InputError(
                "between needs the same E in every plant; to interpolate inv(E) A and inv(E) B, "
                "pass "
                "those as A and B");
        }
    }
    const FamilyProver check(regions, {});
}

GridProof prove_between(const PlantSet& set, const std::function<MatrixView(Index)>& gain,
                        const std::vector<Region>& regions, const Interrupt& interrupt) {
    const FamilyProver prover(regions, interrupt);
    std::vector<LoopFactors> loops;
    loops.reserve(set.plants.size());
    for (const SetMember& plant : set.plants)
        loops.emplace_back(plant, gain(length(loops)), interrupt);
    std::vector<Index> axes;
    std::vector<Index> offsets{0};
    for (Index axis = length(set.grid) - 1, stride = 1; axis >= 0; stride *= set.grid[axis--]) {
        if (set.grid[axis] == 1) continue;
        axes.push_back(axis);
        for (const Index offset : std::vector<Index>(offsets)) offsets.push_back(offset + stride);
    }
    // Some seconds of work for the hard cells, and a few halvings for each of the others.
    const Index n = loops[0].a.rows();
    Index allowance = std::max<Index>(200'000'000 / (1000 + (n * n * n)), 64);
    for (Index k = 0; k < length(loops); ++k) {
        const std::vector<double> low = grid_point(set.grid, k);
        std::vector<double> high = low;
        if (std::any_of(axes.begin(), axes.end(), [&](Index axis) {
                return ++high[axis] == static_cast<double>(set.grid[axis]);
            }))
            continue;
        std::vector<const LoopFactors*> corners;
        corners.reserve(offsets.size());
        for (const Index offset : offsets) corners.push_back(&loops[k + offset]);
        allowance += 16 * length(corners);
        const FamilyProof found = prover.prove(loop_on_cell(corners), allowance);
        if (found.proved) continue;
        GridProof result{{false, low, found.depth}, k, {}};
        for (Index i = 0; i < length(axes); ++i) result.point[axes[i]] += found.point[i];
        result.words = "in the cell from " + point_text(low) + " to " + point_text(high) +
                       ", where at " + point_text(result.point) + " a pole is " +
                       (found.depth > 0 ? "inside by " : "outside by ") +
                       to_text(std::abs(found.depth), 2);
        return result;
    }
    return {};
}

}  // namespace polewright::detail
