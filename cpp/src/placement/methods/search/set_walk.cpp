#include "placement/methods/search/set_walk.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

using Peaks = WorkingSet::Peaks;

/// The first plant's model, in units for the poles that it is to have. Only its units are used.
OutputModel first_model(const Problem& problem, WorkingSet& working, MatrixView center,
                        double& rate, double& speed) {
    // Whether or not it is inside.
    working.admit(center, [](const Peaks& own) { return std::exp(std::asinh(own.worst().value)); });
    if (working.terms().empty())
        working.add(problem.plants->set.plants[0], problem.plants->name_of(0), 0);
    const WorkingSet::Term& term = working.terms().front();
    const OutputPlant& plant = term.model.plant;
    rate = RegionCosts(plant, problem.regions, {}).rate() / plant.from_user_rate(1);
    Matrix a = problem.plants->typical ? problem.plants->typical->a : term.model.minimal.a;
    std::vector<Complex> poles = lapack::eigenvalues(a);
    if (!real_interval(problem.regions).is_empty())
        poles = mirrored_into(problem.regions, poles, rate);
    // What matters is a pole's distance from rest.
    const double rest = problem.options.discrete.value_or(false) ? 1 : 0;
    for (Complex& pole : poles) pole -= rest;
    double sum = 0;
    for (const Complex pole : poles) sum += std::log(std::max(std::abs(pole), 1e-3 * rate));
    speed = poles.empty() ? rate : std::exp(sum / static_cast<double>(poles.size()));
    return working.model_of(term.index.value(), rest, poles);
}

}  // namespace

SetWalk::SetWalk(const Problem& problem, WorkingSet& working, Budget& budget, MatrixView center)
    : problem_(problem),
      working_(working),
      budget_(budget),
      spend_([&budget] { budget.spend(); }),
      reference_(first_model(problem, working, center, rate_, speed_)) {
    rate_ = std::min(rate_, speed_);
    working_.shortfall_weight = speed_;
}

Matrix SetWalk::random_gain(std::uint64_t seed, double size) const {
    const Matrix& pattern = reference_.pattern;
    Matrix gain = uniform_matrix(pattern.rows(), pattern.cols(), seed);
    for (Index e = 0; e < gain.rows() * gain.cols(); ++e)
        gain.data()[e] *= pattern.data()[e] == 0 ? 0 : size;
    return reference_.plant.to_user(gain);
}

double SetWalk::descend(Matrix& gain, const GainCost& cost, double step, Index allowance,
                        const Descent& descent, const Interrupt& spend) const {
    const OutputPlant& plant = reference_.plant;
    const PoleEquations none(plant.view(), {}, problem_.options.interrupt);
    Matrix units = reference_.pattern;
    std::for_each_n(units.data(), units.rows() * units.cols(),
                    [](double& x) { x = x == 0 ? 0 : 1; });
    GainSurface surface(none, units, spend);
    surface.allow(allowance);
    Matrix own = plant.from_user(gain);
    const GainCost in_own_units = [&](MatrixView trial, Matrix& gradient) {
        const double value = cost(plant.to_user(trial), gradient);
        gradient = plant.to_user(gradient);
        return largest_entry(gradient) < 0x1p200 ? value : infinity;
    };
    const double value = surface.descend(own, in_own_units, step * (0.1 + size_of(own)), descent);
    if (value < infinity) gain = plant.to_user(own);
    return value;
}

double SetWalk::push_inside(Matrix& gain) {
    const double enough = -0.02 * rate_;
    const GainCost violation = [&](MatrixView trial, Matrix& gradient) {
        const WorkingSet::Peak worst = working_.peaks(trial).worst();
        return working_.add_gradient(worst, trial, 1 / speed_, gradient) ? worst.value / speed_
                                                                         : infinity;
    };
    for (;;) {
        budget_.spend();
        double value = working_.peaks(gain).worst().value;
        if (value > enough) {
            descend(gain, violation, 0.3, std::min<Index>(budget_.left(), 1000),
                    {300, 1e-4 * rate_ / speed_, 0, 300, 3 * enough / speed_, true}, spend_);
            value = working_.peaks(gain).worst().value;
        }
        const double level = std::max(value, enough) / 2;
        if (value >= 0 ||
            !working_.admit(gain, [=](const Peaks& own) { return own.worst().value - level; }))
            return value;
    }
}

void SetWalk::shrink(Matrix& gain, MatrixView center) {
    const OutputPlant& plant = reference_.plant;
    Matrix units = reference_.pattern;
    if (problem_.plants->is_tuning) units = plant.to_user(units);
    normalize(units);
    // As for one plant, it is least where the poles are inside by about a tenth of their size.
    const GainCost cost = [&](MatrixView trial, Matrix& gradient) {
        const WorkingSet::Peak worst = working_.peaks(trial).worst();
        const double depth = -worst.value;
        if (!(depth > 0)) return infinity;
        const double wall = 0.1 * rate_ / depth;
        const double slope = ((speed_ / (depth + speed_)) + wall) / depth;
        if (!working_.add_gradient(worst, trial, 0.1 * slope, gradient)) return infinity;
        return log_distance(trial, center, units, gradient) +
               (0.1 * (std::log1p(speed_ / depth) + wall));
    };
    for (int round = 0; round < 8; ++round) {
        Matrix small = gain;
        descend(small, cost, 0.1, 60, {40, 1e-2, 1e-6, 30, -infinity, true},
                problem_.options.interrupt);
        const double level = working_.peaks(small).worst().value / 4;
        if (working_.admit(small, [=](const Peaks& own) { return own.worst().value - level; }))
            continue;
        gain = std::move(small);
        return;
    }
}

/// The other constraints enter as a penalty, which begins a little inside them.
double SetWalk::deepen_working_set(Matrix& gain) {
    const double deepest =
        std::min(problem_.plants->deepest.value(), 1.05 * working_.fixed_depth());
    const double inset = 2e-3 * speed_;
    double depth = -infinity;
    Matrix best = gain;
    double penalty = 2;
    const GainCost cost = [&](MatrixView trial, Matrix& gradient) {
        const Peaks found = working_.peaks(trial);
        const double excess = std::max(found.others.value + inset, 0.0);
        if (excess < inset / 2 && -found.first.value > depth) {
            depth = -found.first.value;
            best = Matrix(trial);
        }
        const bool is_known =
            working_.add_gradient(found.first, trial, 1 / speed_, gradient) &&
            (excess == 0 || working_.add_gradient(found.others, trial, penalty / speed_, gradient));
        return is_known ? (found.first.value + (penalty * excess)) / speed_ : infinity;
    };
    for (int round = 0; round < 3; ++round, penalty *= 6) {
        descend(gain, cost, 0.1, std::min<Index>(budget_.left(), 1500),
                {500, 1e-4 * rate_ / speed_, 0, 500, -deepest / speed_, true}, spend_);
        if (working_.peaks(gain).others.value < -inset / 2) break;
    }
    if (depth > -infinity) gain = std::move(best);
    return depth;
}

double SetWalk::deepen(Matrix& gain, double rival) {
    for (;;) {
        budget_.spend();
        const double depth = deepen_working_set(gain);
        if (depth <= rival) return -infinity;
        const auto excess = [=](const Peaks& own) {
            return std::max(own.first.value + depth - (1e-3 * std::abs(depth)), own.others.value);
        };
        if (!working_.admit(gain, excess)) return depth;
    }
}

}  // namespace polewright::detail
