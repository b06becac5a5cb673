#include "placement/methods/search/gain_surface.hpp"

#include <numeric>

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Equations that agree to this are taken as one, so that redundant ones do no harm.
constexpr double same_equation = 1e-11;
/// Rounding may keep the residuals this large.
constexpr double rounding_level = 1e-12;

/// Returns the length of `change`.
double subtract(const Point& change, Point& point) {
    for (Index k = 0; k < length(point); ++k) point[k] -= change[k];
    return std::sqrt(std::inner_product(change.begin(), change.end(), change.begin(), 0.0));
}

}  // namespace

double log_distance(MatrixView gain, MatrixView center, const Matrix& units, Matrix& gradient) {
    Matrix offset(gain);
    add_multiple(-1, center, offset);
    const Index count = units.rows() * units.cols();
    const auto over_unit = [&](double x, Index e) {
        return units.data()[e] > 0 ? x / units.data()[e] : 0;
    };
    for (Index e = 0; e < count; ++e) offset.data()[e] = over_unit(offset.data()[e], e);
    const double size = std::max(frobenius_norm(offset), 0x1p-400);
    for (Index e = 0; e < count; ++e)
        gradient.data()[e] += over_unit(offset.data()[e] / size / size, e);
    return std::log(size);
}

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

void GainSurface::set_normals(const Matrix& jacobian) {
    if (normals_.cols() != jacobian.cols()) normals_ = Matrix(length(free_), jacobian.cols());
    for (Index j = 0; j < jacobian.cols(); ++j) {
        for (Index k = 0; k < length(free_); ++k)
            normals_(k, j) = jacobian(free_[k], j) * units_.data()[free_[k]];
    }
}

void GainSurface::factor() {
    // The rows below keep the factor regular where equations repeat or outnumber the entries.
    const Index count = normals_.cols();
    factored_ = Matrix(length(free_) + count, count);
    copy(normals_, Block(factored_).part(0, 0, length(free_), count));
    for (Index j = 0; j < count; ++j) factored_(length(free_) + j, j) = same_equation;
    tau_.resize(count);
    lapack::factor_qr(factored_, tau_.data());
}

/// Q R'^-1 times the effects. For one vector, LAPACK's calls would cost more than the reflections.
Point GainSurface::least_change(std::vector<double> effects) const {
    const Index count = length(effects);
    divide_by_triangle({effects.data(), 1, count, 1}, factored_);
    Point x = std::move(effects);
    x.resize(factored_.rows());
    for (Index j = count - 1; j >= 0; --j) {
        const double* const v = &factored_(0, j);
        const double along =
            tau_[j] * std::inner_product(x.begin() + j + 1, x.end(), v + j + 1, x[j]);
        x[j] -= along;
        for (Index i = j + 1; i < length(x); ++i) x[i] -= along * v[i];
    }
    x.resize(free_.size());
    return x;
}

void GainSurface::keep_tangent(Point& direction) const {
    for (int pass = 0; pass < 2; ++pass) {
        std::vector<double> effects(normals_.cols());
        for (Index j = 0; j < normals_.cols(); ++j) {
            effects[j] = std::inner_product(direction.begin(), direction.end(),
                                            normals_.data() + (j * normals_.rows()), 0.0);
        }
        subtract(least_change(std::move(effects)), direction);
    }
}

bool GainSurface::spend() {
    if (allowance_ <= 0) return false;
    --allowance_;
    if (interrupt_) interrupt_();
    return true;
}

bool GainSurface::project(Point& point, double contraction) {
    double last_step = infinity;
    double last_error = infinity;
    // Where two chains of a pole part, the steps only halve.
    for (int iteration = 0; iteration < 60 && spend(); ++iteration) {
        if (equations_.roots().empty()) return true;
        equations_.linearize(gain_at(point), linear_);
        const double error = linear_.error;
        if (error == infinity) return false;
        const bool has_stalled = error <= rounding_level && 2 * error > last_error;
        if (iteration > 0 && (error <= epsilon || has_stalled)) return true;
        set_normals(linear_.jacobian);
        factor();
        const double step = subtract(least_change(linear_.residuals), point);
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

double GainSurface::descend(Matrix& gain, const GainCost& cost, double step,
                            const Descent& descent) {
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
        Matrix in_gain(gain.rows(), gain.cols());
        const double value = cost(gain_at(trial), in_gain);
        if (!(value < infinity)) return infinity;
        for (Index k = 0; k < length(free_); ++k)
            gradient[k] = in_gain.data()[free_[k]] * units_.data()[free_[k]] * unit;
        keep_tangent(gradient);
        x = scaled(std::move(trial), 1 / unit);
        return value;
    };
    Minimum found = minimize(on_surface, scaled(coordinates(gain), 1 / unit), descent);
    if (found.value < infinity) gain = gain_at(scaled(std::move(found.point), unit));
    return found.value;
}

Matrix GainSurface::approach(Matrix gain, MatrixView center, double tol, double flat) {
    const GainCost distance = [&](MatrixView trial, Matrix& gradient) {
        return log_distance(trial, center, units_, gradient);
    };
    Matrix unused = gain;
    descend(gain, distance, 0.1 * std::exp(distance(gain, unused)), {allowance_, tol, flat, 16});
    return gain;
}

}  // namespace polewright::detail
