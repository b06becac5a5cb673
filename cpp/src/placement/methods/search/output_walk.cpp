#include "placement/methods/search/output_walk.hpp"

#include "core/matching.hpp"

namespace polewright::detail {
namespace {

constexpr double first_spread = 0.2;

std::vector<Root> roots_for(const OutputPlant& plant, std::vector<Complex> request,
                            const std::vector<Complex>& fixed) {
    for (Complex& pole : request) {
        pole = plant.from_user(pole);
        // At a pole that the pattern fixes, every gain solves the equation.
        for (const Complex other : fixed) {
            const double step = 1e-8 * std::max(rough_size(pole), 1e-4);
            if (rough_size(plant.from_user(other) - pole) < step / 2) pole -= step;
        }
    }
    return roots_of(as_shifts(request));
}

}  // namespace

bool Budget::spend() {
    if (interrupt_) interrupt_();
    if (left() <= 0) return false;
    if (++used_ % 100 == 0) report();
    return true;
}

void Budget::report() const {
    if (progress_) progress_(used_, limit_);
}

OutputWalk::OutputWalk(const OutputPlant& plant, const std::vector<Complex>& request,
                       const std::vector<Complex>& fixed, const std::vector<Region>& regions,
                       Budget& budget, const Interrupt& interrupt)
    : plant_(plant),
      budget_(budget),
      interrupt_(interrupt),
      spend_([&budget] { budget.spend(); }),
      equations_(plant.view(), roots_for(plant, request, fixed), interrupt) {
    const std::vector<Root>& roots = equations_.roots();
    if (std::any_of(roots.begin(), roots.end(), [](const Root& root) { return root.count > 1; }))
        simple_.emplace(parted(first_spread));
    std::vector<Complex> taken = joined(request, fixed);
    for (Complex& pole : taken) pole = plant.from_user(pole);
    if (length(taken) < plant.view().a.rows()) costs_.emplace(plant, regions, std::move(taken));
}

/// Along the real axis, so that separate subsystems can each take a copy.
PoleEquations OutputWalk::parted(double spread) const {
    std::vector<Root> roots;
    for (const Root& root : equations_.roots()) {
        const double size = rough_size({root.pole.real, root.pole.imag});
        for (Index k = 0; k < root.count; ++k) {
            const double angle =
                std::acos(-1.0) * (static_cast<double>(k) + 0.5) / static_cast<double>(root.count);
            const double offset =
                root.count == 1 ? 0 : spread * (size > 1e-9 ? size : 1) * std::cos(angle);
            roots.push_back({{root.pole.real + offset, root.pole.imag}});
        }
    }
    return {plant_.view(), std::move(roots), interrupt_};
}

bool OutputWalk::polish(Matrix& gain) {
    equations_.set_widths(equations_.widths_at(gain));
    GainSurface surface(equations_, plant_.freedom(), spend_);
    // Steps that only halve lead to a loop with more eigenvectors than the equations have.
    std::optional<Matrix> found = surface.reach(gain, simple_ ? 0.4 : GainSurface::patient);
    if (found) gain = std::move(*found);
    return found.has_value();
}

bool OutputWalk::place(Matrix& gain) {
    if (equations_.roots().empty()) return true;
    const auto follow = [&](const PoleEquations& equations, double tol) {
        GainSurface surface(equations, plant_.freedom(), spend_);
        surface.allow(budget_.left());
        return surface.follow_homotopy(gain, tol);
    };
    if (!follow(simple_ ? *simple_ : equations_, 1e-6)) return false;
    // The copies of repeated poles close in until Newton's method can join them.
    double spread = first_spread;
    while (!polish(gain)) {
        spread /= spread > 1e-3 ? 3 : 100;
        if (!simple_ || spread < 1e-13 || !follow(parted(spread), 1e-3 * spread)) return false;
    }
    return true;
}

bool OutputWalk::push_inside(Matrix& gain) {
    if (!costs_) return true;
    const double rate = costs_->rate();
    Matrix gradient;
    budget_.spend();
    const double first = costs_->violation(gain, gradient);
    if (first < -0.01 * rate || first == infinity) return first < 0;
    const double unit = std::max(first, 0.1 * rate);
    const GainCost violation = [&](MatrixView trial, Matrix& own) {
        const double value = costs_->violation(trial, own);
        multiply_entries(Block(own), 1 / unit);
        return value / unit;
    };
    GainSurface surface(equations_, plant_.freedom(), spend_);
    surface.allow(std::min<Index>(budget_.left(), equations_.roots().empty() ? 1000 : 3000));
    // The first step would reach the edge if the cost were linear.
    const double step = unit / std::max(frobenius_norm(gradient), 1e-9 * unit);
    return surface.descend(gain, violation, std::min(step, 1 + frobenius_norm(gain)),
                           {300, 1e-6, 0, 300, -0.01 * rate / unit, true}) < 0;
}

Index OutputWalk::allowance() const {
    const Index n = plant_.view().a.rows();
    return std::clamp<Index>(20'000'000 / (1 + (n * n * n)), 60, 300);
}

/// A small gain likes to gather poles near the edge, where errors scatter them across it.
void OutputWalk::shrink(Matrix& gain, MatrixView center) {
    if (!costs_) {
        GainSurface surface(equations_, plant_.user_units(), interrupt_);
        // A descent can stall on its estimate of the curvature. A second starts without that, and
        // the steps of a small plant are cheap.
        const Index n = plant_.view().a.rows();
        surface.allow(std::max(allowance(), std::min<Index>(300'000 / (1 + (n * n * n)), 1500)));
        for (const double flat : {3e-3, 1e-2}) gain = surface.approach(gain, center, 1e-3, flat);
        return;
    }
    const Matrix start = gain;
    double least = infinity;
    for (const double caution : {1.0, 3.0, 9.0, 27.0}) {
        Matrix trial = start;
        shrink_inside(trial, center, caution);
        const double violation = perturbed_violation(trial);
        if (violation < least || caution == 1) std::tie(least, gain) = std::pair(violation, trial);
        if (least < 0) return;
    }
}

/// The worst under some errors of 0.1% in each entry.
double OutputWalk::perturbed_violation(MatrixView gain) const {
    double worst = -infinity;
    Matrix gradient;
    for (std::uint64_t trial = 0; trial < 8; ++trial) {
        Matrix perturbed = uniform_matrix(gain.rows(), gain.cols(), trial / 2);
        for (Index j = 0; j < gain.cols(); ++j) {
            for (Index i = 0; i < gain.rows(); ++i)
                perturbed(i, j) =
                    gain(i, j) * ((perturbed(i, j) > 0) == (trial % 2 == 0) ? 1.001 : 0.999);
        }
        worst = std::max(worst, costs_->violation(perturbed, gradient));
    }
    return worst;
}

void OutputWalk::shrink_inside(Matrix& gain, MatrixView center, double caution) {
    const Matrix units = plant_.user_units();
    const GainCost cost = [&](MatrixView trial, Matrix& gradient) {
        const double barrier = costs_->barrier(trial, gradient);
        if (barrier == infinity) return infinity;
        multiply_entries(Block(gradient), caution);
        return log_distance(trial, center, units, gradient) + (caution * barrier);
    };
    GainSurface surface(equations_, plant_.freedom(), interrupt_);
    surface.allow(equations_.roots().empty() ? allowance() : 3 * allowance());
    Matrix offset = gain;
    add_multiple(-1, center, offset);
    surface.descend(gain, cost, 0.1 * frobenius_norm(offset), {300, 1e-3, 1e-6, 30});
}

}  // namespace polewright::detail
