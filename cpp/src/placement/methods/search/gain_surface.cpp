#include "placement/methods/search/gain_surface.hpp"

#include <numeric>

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Equations that agree to this are taken as one, so that redundant ones do no harm.
constexpr double same_equation = 1e-11;
/// Rounding may keep the residuals this large.
constexpr double rounding_level = 1e-12;

double length_of(const Point& x) {
    return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
}

}  // namespace

GainSurface::GainSurface(const PoleEquations& equations, MatrixView units,
                         const Interrupt& interrupt)
    : equations_(equations), interrupt_(interrupt), units_(units) {
    double* const unit = units_.data();
    for (Index e = 0; e < units.rows() * units.cols(); ++e) {
        if (unit[e] > 0) free_.push_back(e);
    }
    std::stable_sort(free_.begin(), free_.end(),
                     [=](Index x, Index y) { return unit[x] > unit[y]; });
    if (!free_.empty()) multiply_entries(Block(units_), 1 / unit[free_.back()]);
    for (const Index e : free_) unit[e] = std::min(unit[e], 0x1p200);
}

Point GainSurface::coordinates(MatrixView gain) const {
    Point point;
    point.reserve(free_.size());
    for (const Index e : free_)
        point.push_back(gain(e % gain.rows(), e / gain.rows()) / units_.data()[e]);
    return point;
}

Matrix GainSurface::gain_at(const Point& point) const {
    Matrix gain(units_.rows(), units_.cols());
    for (Index k = 0; k < length(free_); ++k)
        gain.data()[free_[k]] = point[k] * units_.data()[free_[k]];
    return gain;
}

void GainSurface::factor() {
    const Index size = length(free_);
    const Index count = length(linear_.residuals);
    if (normals_.cols() != count) normals_ = Matrix(size, count);
    triangle_ = Matrix(size + count, count);
    for (Index j = 0; j < count; ++j) {
        for (Index k = 0; k < size; ++k) {
            triangle_(k, j) = normals_(k, j) =
                linear_.slopes(free_[k], j) * units_.data()[free_[k]];
        }
        triangle_(size + j, j) = same_equation;
    }
    std::vector<double> tau(count);
    lapack::factor_qr(triangle_, tau.data());
}

/// By the seminormal equations, which are stable for a solution of least length (Paige, "An error
/// analysis of a method for solving matrix equations").
double GainSurface::cancel(std::vector<double> effects, Point& point) const {
    const Index count = length(effects);
    for (Index j = 0; j < count; ++j) {
        for (Index i = 0; i < j; ++i) effects[j] -= triangle_(i, j) * effects[i];
        effects[j] /= triangle_(j, j);
    }
    for (Index j = count - 1; j >= 0; --j) {
        effects[j] /= triangle_(j, j);
        for (Index i = 0; i < j; ++i) effects[i] -= triangle_(i, j) * effects[j];
    }
    Point change(point.size());
    for (Index j = 0; j < count; ++j) {
        for (Index k = 0; k < length(point); ++k) change[k] += normals_(k, j) * effects[j];
    }
    for (Index k = 0; k < length(point); ++k) point[k] -= change[k];
    return length_of(change);
}

void GainSurface::keep_tangent(Point& direction) const {
    for (int pass = 0; pass < 2; ++pass) {
        std::vector<double> effects(normals_.cols());
        for (Index j = 0; j < normals_.cols(); ++j) {
            effects[j] = std::inner_product(direction.begin(), direction.end(),
                                            normals_.data() + (j * normals_.rows()), 0.0);
        }
        cancel(std::move(effects), direction);
    }
}

bool GainSurface::project(Point& point, double contraction) {
    double last_step = infinity;
    double last_error = infinity;
    // Where two chains of a pole part, the steps only halve.
    for (int iteration = 0; iteration < 60 && allowance_ > 0; ++iteration) {
        --allowance_;
        if (interrupt_) interrupt_();
        if (equations_.roots().empty()) return true;
        equations_.linearize(gain_at(point), linear_);
        const double error = linear_.error;
        if (error == infinity) return false;
        const bool has_stalled = error <= rounding_level && 2 * error > last_error;
        if (iteration > 0 && (error <= epsilon || has_stalled)) return true;
        factor();
        const double step = cancel(linear_.residuals, point);
        if (!(step < contraction * last_step) && !(error <= rounding_level && step < infinity))
            return false;
        last_step = step;
        last_error = error;
    }
    return false;
}

std::optional<Matrix> GainSurface::reach(MatrixView start, double contraction) {
    Point point = coordinates(start);
    if (!project(point, contraction)) return {};
    return gain_at(point);
}

double GainSurface::descend(Point& point, const Cost& cost, double step, const Descent& descent) {
    // The minimizer's first step has a length of 0.1.
    const double unit = 10 * step;
    if (!(unit > 0 && unit < infinity)) return infinity;
    const auto scaled = [](Point x, double factor) {
        for (double& entry : x) entry *= factor;
        return x;
    };
    const Cost on_surface = [&](Point& x, Point& gradient) {
        Point trial = scaled(x, unit);
        if (!project(trial, patient)) return infinity;
        const double value = cost(trial, gradient);
        if (!(value < infinity)) return infinity;
        keep_tangent(gradient);
        gradient = scaled(std::move(gradient), unit);
        x = scaled(std::move(trial), 1 / unit);
        return value;
    };
    Minimum found = minimize(on_surface, scaled(point, 1 / unit), descent);
    if (found.value < infinity) point = scaled(std::move(found.point), unit);
    return found.value;
}

double GainSurface::descend(Matrix& gain, const GainCost& cost, double step,
                            const Descent& descent) {
    Matrix slopes;
    const Cost in_coordinates = [&](const Point& point, Point& gradient) {
        const double value = cost(gain_at(point), slopes);
        for (Index k = 0; value < infinity && k < length(free_); ++k)
            gradient[k] = slopes.data()[free_[k]] * units_.data()[free_[k]];
        return value;
    };
    Point point = coordinates(gain);
    const double value = descend(point, in_coordinates, step, descent);
    gain = gain_at(point);
    return value;
}

Matrix GainSurface::approach(MatrixView gain, MatrixView center, double tol, double flat) {
    const Point origin = coordinates(center);
    const Cost distance = [&](const Point& point, Point& gradient) {
        for (Index k = 0; k < length(point); ++k) gradient[k] = point[k] - origin[k];
        const double size = std::max(length_of(gradient), 0x1p-400);
        for (double& slope : gradient) slope = slope / size / size;
        return std::log(size);
    };
    Point point = coordinates(gain);
    Point unused = point;
    const double step = 0.1 * std::exp(distance(point, unused));
    descend(point, distance, step, {allowance_, tol, flat, 16});
    return gain_at(point);
}

}  // namespace polewright::detail
