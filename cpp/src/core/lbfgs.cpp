#include "core/lbfgs.hpp"

#include <deque>
#include <numeric>

namespace polewright::detail {
namespace {

double dot(const Point& x, const Point& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

void add_multiple(double factor, const Point& x, Point& y) {
    for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

class Curvature {
public:
    void remember(Point step, Point change) {
        constexpr std::size_t memory = 8;
        const double product = dot(step, change);
        if (!(product > 0)) return;
        if (pairs_.size() == memory) pairs_.pop_back();
        pairs_.push_front({std::move(step), std::move(change), product, 0});
    }

    Point direction(Point gradient) {
        for (Pair& pair : pairs_) {
            pair.weight = dot(pair.step, gradient) / pair.product;
            add_multiple(-pair.weight, pair.change, gradient);
        }
        const double scale = pairs_.empty() ? 0.1 / std::sqrt(dot(gradient, gradient))
                                            : pairs_.front().product /
                                                  dot(pairs_.front().change, pairs_.front().change);
        for (double& entry : gradient) entry *= scale;
        for (auto pair = pairs_.rbegin(); pair != pairs_.rend(); ++pair) {
            add_multiple(pair->weight - (dot(pair->change, gradient) / pair->product), pair->step,
                         gradient);
        }
        for (double& entry : gradient) entry = -entry;
        return gradient;
    }

private:
    struct Pair {
        Point step;
        Point change;
        double product;
        double weight;
    };
    std::deque<Pair> pairs_;  // newest first
};

struct Probe {
    Point point;
    Point gradient;
    double value = infinity;
};

/// A step that meets the weak Wolfe conditions, or failing that the last one that decreased enough.
Probe search_line(const Objective& objective, const Probe& from, const Point& direction) {
    const double slope = dot(from.gradient, direction);
    Probe accepted;
    double low = 0;
    double high = infinity;
    double t = 1;
    for (int trial = 0; trial < 16 && slope < 0; ++trial) {
        Probe probe{from.point, Point(from.point.size())};
        add_multiple(t, direction, probe.point);
        probe.value = objective(probe.point, probe.gradient);
        if (probe.value <= from.value + (1e-4 * t * slope)) {
            accepted = std::move(probe);
            if (dot(accepted.gradient, direction) >= 0.9 * slope) break;
            low = t;
        } else {
            high = t;
        }
        t = high == infinity ? 3 * t : low + (0.3 * (high - low));
    }
    return accepted;
}

}  // namespace

Minimum minimize(const Objective& objective, Point start, Index max_iterations, double tol) {
    constexpr Index patience = 10;
    Probe best{std::move(start), {}};
    best.gradient.resize(best.point.size());
    best.value = objective(best.point, best.gradient);
    std::vector<double> history{best.value};
    Curvature curvature;
    Minimum result;
    while (result.iterations < max_iterations && best.value < infinity &&
           dot(best.gradient, best.gradient) > 1e-20) {
        Probe next = search_line(objective, best, curvature.direction(best.gradient));
        if (!(next.value < best.value)) break;
        Point step = next.point;
        Point change = next.gradient;
        add_multiple(-1, best.point, step);
        add_multiple(-1, best.gradient, change);
        curvature.remember(std::move(step), std::move(change));
        result.last_decrease = best.value - next.value;
        best = std::move(next);
        history.push_back(best.value);
        ++result.iterations;
        if (result.iterations >= patience &&
            history[result.iterations - patience] - best.value < tol)
            break;
    }
    result.point = std::move(best.point);
    result.value = best.value;
    return result;
}

}  // namespace polewright::detail
