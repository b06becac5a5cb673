#include "core/lbfgs.hpp"

#include "kernels/dispatch.hpp"

namespace polewright::detail {
namespace {

class Curvature {
public:
    Curvature(std::size_t size, const Descent& descent)
        : size_(size), limit_(descent.memory + 1), keeps_scale_(descent.has_kinks) {}

    double dot(const Point& x, const Point& y) const {
        return kernels_.dot_lists(x.data(), y.data(), length(x));
    }

    /// z <- y + factor * x.
    void add(const Point& y, double factor, const Point& x, Point& z) const {
        kernels_.add_lists(y.data(), factor, x.data(), z.data(), length(x));
    }

    void remember(const Point& from, const Point& to, const Point& gradient_from,
                  const Point& gradient_to) {
        if (count_ % limit_ == pairs_.size()) pairs_.push_back({Point(size_), Point(size_), 0, 0});
        Pair& pair = pairs_[count_ % limit_];
        add(to, -1, from, pair.step);
        add(gradient_to, -1, gradient_from, pair.change);
        pair.product = dot(pair.step, pair.change);
        if (pair.product > 0) ++count_;
    }

    void find_direction(const Point& gradient, Point& direction) {
        const std::size_t known = std::min(count_, limit_ - 1);
        const auto aged = [this](std::size_t age) -> Pair& {
            return pairs_[(count_ - age) % limit_];
        };
        direction = gradient;
        for (std::size_t age = 1; age <= known; ++age) {
            Pair& pair = aged(age);
            pair.weight = dot(pair.step, direction) / pair.product;
            add(direction, -pair.weight, pair.change, direction);
        }
        if (known == 0) scale_ = 0.1 / std::sqrt(dot(direction, direction));
        if (known == 1 || (known > 1 && !keeps_scale_))
            scale_ = aged(1).product / dot(aged(1).change, aged(1).change);
        for (double& entry : direction) entry *= -scale_;
        for (std::size_t age = known; age >= 1; --age) {
            const Pair& pair = aged(age);
            add(direction, -pair.weight - (dot(pair.change, direction) / pair.product), pair.step,
                direction);
        }
    }

private:
    struct Pair {
        Point step;
        Point change;
        double product;
        double weight;
    };

    const kernels::Build& kernels_ = kernels::narrow_build();
    std::size_t size_;
    std::size_t limit_;
    bool keeps_scale_;
    double scale_ = 0;
    std::vector<Pair> pairs_;  // a ring, with room to try the next
    std::size_t count_ = 0;
};

struct Probe {
    Point point;
    Point gradient;
    double value = infinity;
};

/// Leaves in `accepted` a step that meets the weak Wolfe conditions, or failing that the last one
/// that decreased enough.
void search_line(const Cost& cost, const Curvature& space, const Probe& from,
                 const Point& direction, Probe& accepted, Probe& probe) {
    const double slope = space.dot(from.gradient, direction);
    accepted.value = infinity;
    double low = 0;
    double high = infinity;
    double t = 1;
    for (int trial = 0; trial < 16 && slope < 0; ++trial) {
        space.add(from.point, t, direction, probe.point);
        std::fill(probe.gradient.begin(), probe.gradient.end(), 0.0);
        probe.value = cost(probe.point, probe.gradient);
        if (probe.value <= from.value + (1e-4 * t * slope)) {
            std::swap(accepted, probe);
            if (space.dot(accepted.gradient, direction) >= 0.9 * slope) break;
            low = t;
        } else {
            high = t;
        }
        t = high == infinity ? 3 * t : low + (0.3 * (high - low));
    }
}

}  // namespace

Minimum minimize(const Cost& cost, Point start, const Descent& descent) {
    constexpr Index patience = 10;
    Point direction(start.size());
    Probe best{std::move(start), direction};
    Probe next = best;
    Probe spare = best;
    best.value = cost(best.point, best.gradient);
    std::vector<double> history{best.value};
    Curvature curvature(direction.size(), descent);
    Minimum result;
    while (result.iterations < descent.iterations && best.value < infinity &&
           best.value > descent.enough &&
           curvature.dot(best.gradient, best.gradient) > descent.flat * descent.flat) {
        curvature.find_direction(best.gradient, direction);
        search_line(cost, curvature, best, direction, next, spare);
        if (!(next.value < best.value)) break;
        curvature.remember(best.point, next.point, best.gradient, next.gradient);
        result.last_decrease = best.value - next.value;
        std::swap(best, next);
        history.push_back(best.value);
        ++result.iterations;
        if (result.iterations >= patience &&
            history[result.iterations - patience] - best.value < descent.tol)
            break;
    }
    result.point = std::move(best.point);
    result.value = best.value;
    return result;
}

}  // namespace polewright::detail
