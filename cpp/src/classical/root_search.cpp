// Algorithms A and B of chapter 2 of Miminis's thesis. sigma(z) changes no faster than z does, so a
// walk whose step is sigma cannot pass a zero. Zeros lie in the ring between the least and the
// greatest singular value of [A B].
#include <utility>

#include "core/validate.hpp"
#include "distance/pencil.hpp"
#include "polewright/classical.hpp"

namespace polewright::classical {
namespace {

using namespace detail;

class Walk {
public:
    Walk(const Pencil& pencil, bool whole_plane, const SearchOptions& options)
        : pencil_(pencil), whole_plane_(whole_plane), options_(options) {
        const std::vector<double> values = pencil.singular_values(0);
        outer_ = values.front();
        inner_ = values.back();
        record_.threshold = options.tol * outer_;
    }

    RootSearch run() {
        constexpr double same_slope = 1e-2;  // the thesis's delta
        Point last = visit(-outer_);
        double last_slope = 0;
        while (record_.is_controllable) {
            double x = last.z.real() + step_from(last);
            if (!whole_plane_ && std::abs(x) < inner_) x = inner_;
            // Rounding must not let the walk step over a zero at the very end.
            if (last.z.real() >= outer_) break;
            const Point next = visit(std::min(x, outer_));
            const double slope = slope_between(last, next);
            if (slope < 0 && std::abs(slope - last_slope) < same_slope) try_newton(last, next);
            last = next;
            last_slope = slope;
        }
        return std::move(record_);
    }

private:
    struct Point {
        Complex z;
        double value;
    };

    static double slope_between(Point from, Point to) {
        const double run = to.z.real() - from.z.real();
        return run == 0 ? 0 : (to.value - from.value) / run;
    }

    /// A line that crosses the ring's hole is searched only above it, which clears less of the
    /// ring where the hole's edge curves down ahead. The step ends where a zero could first lie.
    double step_from(Point p) const {
        const double x = p.z.real();
        if (!whole_plane_ || std::abs(x) >= inner_) return p.value;
        const double bottom = std::sqrt((inner_ * inner_) - (x * x));
        const double angle =
            std::atan2(bottom, x) - (2 * std::asin(std::min(p.value / (2 * inner_), 1.0)));
        const double cleared =
            angle > 0 ? std::max(inner_ * std::cos(angle), -x) - x
                      : std::sqrt(std::max((p.value * p.value) - (bottom * bottom), 0.0));
        return std::min(p.value, std::max(cleared, 4 * epsilon * outer_));
    }

    /// Newton's steps with the secant's slope. They are a side trip: the walk resumes where it was.
    void try_newton(Point before, Point at) {
        while (record_.is_controllable) {
            const double x = at.z.real() - (at.value / slope_between(before, at));
            if (!(std::abs(x) <= outer_)) return;  // in place of the thesis's bound M
            const Point next = visit(x);
            if (next.value > 0.9 * at.value) return;
            before = std::exchange(at, next);
        }
    }

    Point visit(double x) {
        const Point point = whole_plane_ ? least_on_line(x) : evaluate(x);
        record_.points.push_back(point.z);
        record_.values.push_back(point.value);
        if (point.value <= record_.threshold) record_.is_controllable = false;
        return point;
    }

    Point evaluate(Complex z) {
        if (record_.evaluations++ == options_.max_evaluations) {
            throw ConvergenceError(
                "the search did not end within max_evaluations; its steps are "
                "short wherever the pair is nearly uncontrollable");
        }
        if (options_.interrupt) options_.interrupt();
        return {z, pencil_.singular_values(z).back()};
    }

    /// The thesis leaves this minimization open. Here it is a walk up the line's part of the ring,
    /// and a golden-section search between the neighbours of the lowest point.
    Point least_on_line(double x) {
        const auto height = [x](double radius) {
            return std::sqrt(std::max((radius * radius) - (x * x), 0.0));
        };
        const double bottom = height(inner_);
        const double top = height(outer_);
        const auto stride = [&](Point p) { return std::max(p.value / 2, outer_ / 512); };
        Point best = evaluate({x, bottom});
        double low = bottom;
        for (Point p = best; p.z.imag() < top;) {
            const double y = p.z.imag();
            p = evaluate({x, std::min(y + stride(p), top)});
            if (p.value < best.value) {
                best = p;
                low = y;
            }
        }
        double high = std::min(best.z.imag() + stride(best), top);
        while (high - low > std::max(1e-3 * best.value, 4 * epsilon * outer_)) {
            constexpr double golden = 0.3819660112501051;
            const double y = best.z.imag();
            const bool upwards = high - y > y - low;
            const Point p = evaluate({x, y + (golden * ((upwards ? high : low) - y))});
            if (p.value < best.value) {
                (upwards ? low : high) = y;
                best = p;
            } else {
                (upwards ? high : low) = p.z.imag();
            }
        }
        return best;
    }

    const Pencil& pencil_;
    bool whole_plane_;
    const SearchOptions& options_;
    double outer_ = 0;
    double inner_ = 0;
    RootSearch record_;
};

RootSearch search(MatrixView a, MatrixView b, bool whole_plane, const SearchOptions& options) {
    require_pair(a, b);
    require_tolerance(options.tol, "tol");
    require_positive(options.max_evaluations, "max_evaluations");
    const Index n = a.rows();
    if (n == 0) return {};
    Matrix both = side_by_side(a, b);
    const int exponent = normalize(both);
    const Pencil pencil(part(both, 0, 0, n, n), part(both, 0, n, n, b.cols()));

    RootSearch record = Walk(pencil, whole_plane, options).run();
    record.threshold = std::ldexp(record.threshold, exponent);
    for (Complex& point : record.points) point = scale_binary(point, exponent);
    for (double& value : record.values) value = std::ldexp(value, exponent);
    require_in_range(MatrixView::column_major(record.values.data(), length(record.values), 1),
                     "the norm of [A B]");
    require_in_range(record.points, "the norm of [A B]");
    return record;
}

}  // namespace

RootSearch algorithm_a(MatrixView a, MatrixView b, const SearchOptions& options) {
    return search(a, b, false, options);
}

RootSearch algorithm_b(MatrixView a, MatrixView b, const SearchOptions& options) {
    return search(a, b, true, options);
}

}  // namespace polewright::classical
