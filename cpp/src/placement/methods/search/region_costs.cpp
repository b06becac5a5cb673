#include "placement/methods/search/region_costs.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "lapack/lapack.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {

/// The poles of one closed loop, and their gradients in its gain.
class RegionCosts::Spectrum {
public:
    Spectrum(const RegionCosts& costs, MatrixView gain)
        : plant_(costs.plant_.view()), direct_(plant_.without_feedthrough(gain)) {
        Matrix closed = plant_.closed_by(direct_);
        if (!(largest_entry(closed) < 0x1p200)) return;
        right_ = left_ = Matrix(closed.rows(), closed.rows());
        poles_ = lapack::eigenvalues(closed, right_, left_);
        std::vector<int> is_taken(poles_.size());
        for (const Index k : match_poles(costs.taken_, poles_)) is_taken[k] = 1;
        for (Index k = 0; k < length(poles_); ++k) {
            if (is_taken[k] == 0) counted_.push_back(k);
        }
    }

    bool is_known() const { return !poles_.empty(); }
    const std::vector<Index>& counted() const { return counted_; }
    Complex operator[](Index k) const { return poles_[k]; }

    /// From the gradient of a cost in the real and imaginary parts of each pole. False if one that
    /// matters is defective.
    bool pull_back(const std::vector<Complex>& pulls, Matrix& gradient) const {
        const auto [before, after] = plant_.around_gain(direct_);
        const Matrix seen = lapack::product(after, right_);
        const Matrix driven = lapack::product(before.view().transposed(), left_);
        gradient = Matrix(direct_.rows(), direct_.cols());
        for (Index k = 0; k < length(poles_); ++k) {
            if (pulls[k] == 0.0) continue;
            Complex overlap = 0;
            for (Index i = 0; i < length(poles_); ++i)
                overlap += std::conj(entry(left_, i, k)) * entry(right_, i, k);
            const Complex factor = std::conj(pulls[k]) / overlap;
            for (Index j = 0; j < gradient.cols(); ++j) {
                const Complex x = factor * entry(seen, j, k);
                for (Index i = 0; i < gradient.rows(); ++i) {
                    const Complex y = entry(driven, i, k);
                    gradient(i, j) -= (y.real() * x.real()) + (y.imag() * x.imag());
                }
            }
        }
        return largest_entry(gradient) < 0x1p200;
    }

private:
    /// Of the vector of pole k, from LAPACK's real form.
    Complex entry(const Matrix& vectors, Index i, Index k) const {
        if (poles_[k].imag() == 0) return vectors(i, k);
        return poles_[k].imag() > 0 ? Complex(vectors(i, k), vectors(i, k + 1))
                                    : Complex(vectors(i, k - 1), -vectors(i, k));
    }

    PlantView plant_;
    Matrix direct_;
    Matrix right_;
    Matrix left_;
    std::vector<Complex> poles_;
    std::vector<Index> counted_;
};

RegionCosts::RegionCosts(const OutputPlant& plant, const std::vector<Region>& regions,
                         std::vector<Complex> taken)
    : plant_(plant), regions_(regions), taken_(std::move(taken)) {
    Matrix a(plant.view().a);
    const double rounding = nearly_zero * frobenius_norm(a);
    std::vector<Complex> poles = lapack::eigenvalues(a);
    const auto counted = static_cast<double>(std::max<Index>(length(poles) - length(taken_), 1));
    poles.insert(poles.end(), taken_.begin(), taken_.end());
    double nearest = infinity;
    double slowest = infinity;
    double outside = 0;
    for (const Complex pole : poles) {
        const double own = plant.from_user_rate(depth_in(regions, plant.to_user(pole)));
        if (std::abs(own) > rounding) nearest = std::min(nearest, std::abs(own));
        if (std::abs(pole) > rounding) slowest = std::min(slowest, std::abs(pole));
        if (own <= rounding) ++outside;
        reach_ = std::max(reach_, -own);
    }
    if (std::min(nearest, slowest) < infinity) rate_ = nearest < infinity ? nearest : slowest;
    reach_ += rate_;
    // Moving every pole must not be worth a gain that is larger in proportion.
    weight_ =
        std::min(0.1 / std::max(outside, 1.0), 0.5 / counted) / static_cast<double>(regions.size());
}

double RegionCosts::depth(const Region& region, Complex pole) const {
    return plant_.from_user_rate(region.depth(plant_.to_user(pole)));
}

Complex RegionCosts::inward(const Region& region, Complex pole) const {
    return inward_at(region, plant_.to_user(pole));
}

double RegionCosts::violation(MatrixView gain, Matrix& gradient) const {
    const Spectrum spectrum(*this, gain);
    double worst = -infinity;
    std::vector<Complex> pulls;
    for (const Index k : spectrum.counted()) {
        for (const Region& region : regions_) {
            const double value = -depth(region, spectrum[k]);
            if (value <= worst) continue;
            worst = value;
            pulls.assign(plant_.view().a.rows(), 0);
            pulls[k] = -inward(region, spectrum[k]);
        }
    }
    return !pulls.empty() && spectrum.pull_back(pulls, gradient) ? worst : infinity;
}

double RegionCosts::barrier(MatrixView gain, Matrix& gradient) const {
    const Spectrum spectrum(*this, gain);
    if (!spectrum.is_known()) return infinity;
    double sum = 0;
    std::vector<Complex> pulls(plant_.view().a.rows());
    for (const Index k : spectrum.counted()) {
        for (const Region& region : regions_) {
            const double d = depth(region, spectrum[k]);
            if (!(d > 0)) return infinity;
            // The logarithm alone would let an integrator and its gain shrink to nothing together.
            const double wall = 0.1 * rate_ / d;
            sum += std::log1p(reach_ / d) + wall;
            pulls[k] -=
                weight_ * ((reach_ / (d + reach_)) + wall) / d * inward(region, spectrum[k]);
        }
    }
    if (!spectrum.pull_back(pulls, gradient)) return infinity;
    // A pole can also leave through infinity, where I + K D is singular.
    const PlantView plant = plant_.view();
    const auto [determinant, pull] = plant.posedness(gain, plant.without_feedthrough(gain));
    const double wall = 0.01 / std::abs(determinant);
    add_multiple(-wall, pull, gradient);
    return (weight_ * sum) + wall;
}

}  // namespace polewright::detail
