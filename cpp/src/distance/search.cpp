#include "distance/search.hpp"

#include <map>
#include <queue>

#include "distance/cell_bounds.hpp"
#include "distance/descent.hpp"
#include "distance/real_pairs.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// A rectangle that holds the upper half of the field of values. The lower half mirrors it.
Rectangle search_region(MatrixView a, bool real_axis) {
    const Index n = a.rows();
    Matrix symmetric(n, n);
    Matrix skew(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            symmetric(i, j) = (a(i, j) + a(j, i)) / 2;
            skew(i, j) = (a(i, j) - a(j, i)) / 2;
        }
    }
    const double pad = 4 * static_cast<double>(n) * epsilon * frobenius_norm(symmetric);
    double left = infinity;
    double right = -infinity;
    for (const Complex value : lapack::eigenvalues(symmetric)) {
        left = std::min(left, value.real() - pad);
        right = std::max(right, value.real() + pad);
    }
    const double top = real_axis ? 0 : lapack::singular_values(skew).front() * (1 + 1e-12);
    return {{left, 0}, {right, top}};
}

struct Cell {
    Rectangle area;
    double bound;
    bool series_tried;
    bool pairs_tried = false;

    /// The queue's top is the cell with the least bound, and among equals the largest.
    bool operator<(const Cell& other) const {
        if (bound != other.bound) return bound > other.bound;
        return area.width() + area.height() < other.area.width() + other.area.height();
    }
};

/// Works on a pair scaled by 2^-exponent. Bounds inside it hold for computed values of sigma; the
/// rounding of those is taken off in `lower`.
class Search {
public:
    Search(const Pencil& pencil, int exponent, const DistanceOptions& options)
        : pencil_(pencil),
          exponent_(exponent),
          options_(options),
          region_(search_region(pencil.a(), options.real_axis)),
          norm_(pencil.singular_values(0).front() +
                std::max(std::abs(region_.high), std::abs(region_.corners()[2]))),
          noise_(2 * epsilon * norm_),
          gram_(pencil, norm_) {}

    /// For real changes that fix a pair of poles. `on_axis` is the search for those that fix one.
    void look_for_pairs(const Bracket& on_axis) {
        pairs_.emplace(pencil_, norm_, [this] { count_evaluation(); });
        best_ = on_axis.best;
        evaluations_ = on_axis.evaluations;
        known_lower_ = on_axis.lower;
    }

    void run() {
        start_from_eigenvalues();
        if (!is_zero() && can_afford(4)) add_cell(region_, 0);
        while (!cells_.empty() && !is_zero() && cells_.top().bound < target() && can_afford(2)) {
            if (evaluations_ >= std::min<Index>(options_.max_evaluations / 4, 10000)) {
                descend_from_other_eigenvalues();
            }
            if (!refine_worst_cell()) break;
            if (evaluations_ >= next_report_) report();
        }
        if (!pairs_) prefer_real_point();
        report();
    }

    const Sample& best() const { return best_; }
    Index evaluations() const { return evaluations_; }
    bool can_afford(Index count) const { return evaluations_ <= options_.max_evaluations - count; }
    double lower() const {
        if (cells_.empty()) return 0;
        return std::clamp(std::min(cells_.top().bound, best_.value) - noise_, 0.0, known_lower_);
    }
    bool converged() const {
        return is_zero() || best_.value - lower() <= options_.rtol * best_.value;
    }

private:
    bool is_zero() const { return best_.value <= 4 * noise_; }

    /// The gap at which to stop: what `rtol` leaves beside rounding, or what rounding allows.
    double gap() const {
        const double allowed = 0.999 * options_.rtol * best_.value;
        return allowed > 1.25 * noise_ ? allowed - noise_ : 2 * noise_;
    }
    double target() const { return best_.value - gap(); }

    void count_evaluation() {
        ++evaluations_;
        if (options_.interrupt) options_.interrupt();
    }

    void report() {
        next_report_ = evaluations_ + 100;
        if (!options_.progress) return;
        options_.progress(evaluations_, std::ldexp(lower(), exponent_),
                          std::ldexp(best_.value, exponent_));
    }

    Sample sample(Complex z) {
        if (!can_afford(1)) return {};
        count_evaluation();
        Sample found = pencil_.sample(options_.real_axis ? z.real() : z);
        if (options_.real_axis) found.gradient.imag(0);
        return found;
    }

    void descend_among_pairs(Complex start) {
        const auto evaluate = [this](Complex z) {
            return can_afford(RealPairs::most_factorizations) ? pairs_->sample(z) : Sample{};
        };
        Sample found = descend(evaluate, start, noise_);
        if (found.value == infinity) return;
        settled_ = std::min(settled_, found.value);
        if (found.value >= best_.value) return;
        turn_plane(pencil_.both(), (found.value * (1 + (options_.rtol / 10))) + noise_, found.left);
        found.value = cut_off_plane(pencil_.both(), found.left).size;
        found.is_plane = true;
        if (found.value < best_.value) best_ = std::move(found);
    }

    void descend_from(Complex start) {
        if (pairs_) return descend_among_pairs(start);
        Sample found = descend([this](Complex z) { return sample(z); }, start, noise_);
        if (found.value < best_.value) best_ = std::move(found);
    }

    void start_from_eigenvalues() {
        Matrix a(pencil_.a());
        for (const Complex pole : lapack::eigenvalues(a)) {
            if (pole.imag() < 0) continue;
            Complex z = options_.real_axis ? pole.real() : pole;
            double value = infinity;
            if (evaluations_ < options_.max_evaluations / 2) {
                count_evaluation();
                value = pencil_.singular_values(z).back();
                // The real axis is a line of symmetry, and a descent that starts on it stays there.
                if (z.imag() == 0 && !options_.real_axis) z.imag(value / 2);
            }
            starts_.emplace(value, z);
        }
        if (!pairs_ || starts_.begin()->first < best_.value) descend_from(starts_.begin()->second);
        starts_.erase(starts_.begin());
        // A minimum this narrow is found sooner from the eigenvalue beside it than by bisection.
        if (best_.value < 1e-4 * norm_) descend_from_other_eigenvalues();
    }

    void descend_from_other_eigenvalues() {
        for (const auto& [value, start] : starts_) {
            if (!is_zero() && (!pairs_ || value < best_.value)) descend_from(start);
        }
        starts_.clear();
    }

    /// A real point has a real perturbation.
    void prefer_real_point() {
        if (best_.point.imag() == 0 || std::abs(best_.point.imag()) > 1e-3 * norm_) return;
        Sample real = sample(best_.point.real());
        const double acceptable =
            is_zero() ? 4 * noise_ : best_.value * (1 + (1e-4 * options_.rtol));
        if (real.value <= acceptable) best_ = std::move(real);
    }

    double bound_at(Complex z) {
        const auto [entry, is_new] = points_.try_emplace({z.real(), z.imag()}, 0.0);
        if (!is_new || !can_afford(1)) return entry->second;
        count_evaluation();
        const double level = best_.value - (gap() / 2);
        if (const std::optional<double> proved = gram_.above(z, std::max(level, 0.0))) {
            return entry->second = *proved;
        }
        entry->second = pencil_.singular_values(z).back();
        if (entry->second < level && !pairs_) descend_from(z);
        return entry->second;
    }

    std::array<double, 4> corner_bounds(const Rectangle& area) {
        const std::array<Complex, 4> z = area.corners();
        return {bound_at(z[0]), bound_at(z[1]), bound_at(z[2]), bound_at(z[3])};
    }

    void add_cell(const Rectangle& area, double inherited) {
        cells_.push(
            {area, std::max(inherited, bound_by_concavity(area, corner_bounds(area))), false});
    }

    /// Whether concavity loses so much more on the cell than sigma varies that halving it is
    /// futile.
    bool is_flat(const Rectangle& area) {
        constexpr double flatness = 300;
        const std::array<double, 4> corners = corner_bounds(area);
        const double highest = *std::max_element(corners.begin(), corners.end());
        return std::norm(area.high - area.low) >
               flatness * ((highest * highest) - (target() * target()));
    }

    /// False if the cell is too small to halve.
    bool refine_worst_cell() {
        Cell cell = cells_.top();
        const std::array<double, 4> corners = corner_bounds(cell.area);
        // Where the complex distance is smaller than the real one, it can never close the bracket.
        // Elsewhere its bounds serve, and cost far less.
        const bool needs_pairs =
            pairs_ && *std::min_element(corners.begin(), corners.end()) < best_.value - (gap() / 2);
        if (needs_pairs && !cell.pairs_tried && can_afford(RealPairs::most_factorizations)) {
            const RealPairs::Bound found =
                pairs_->bound(cell.area, std::min(target(), settled_ - gap()));
            cells_.pop();
            cells_.push({cell.area, std::max(cell.bound, found.value), true, true});
            if (found.holds_better) descend_among_pairs(cell.area.center());
            return true;
        }
        if (!cell.series_tried && is_flat(cell.area) && can_afford(1)) {
            count_evaluation();
            cells_.pop();
            cells_.push(
                {cell.area, std::max(cell.bound, bound_by_series(pencil_, cell.area)), true});
            return true;
        }
        const Complex middle = cell.area.center();
        Rectangle first = cell.area;
        Rectangle second = cell.area;
        if (cell.area.width() >= cell.area.height()) {
            first.high.real(middle.real());
            second.low.real(middle.real());
        } else {
            first.high.imag(middle.imag());
            second.low.imag(middle.imag());
        }
        if (first.high == cell.area.high || second.low == cell.area.low) return false;
        cells_.pop();
        add_cell(first, cell.bound);
        add_cell(second, cell.bound);
        return true;
    }

    const Pencil& pencil_;
    int exponent_;
    const DistanceOptions& options_;
    Rectangle region_;
    double norm_;
    double noise_;
    GramBound gram_;
    std::multimap<double, Complex> starts_;
    std::map<std::pair<double, double>, double> points_;
    std::priority_queue<Cell> cells_;
    std::optional<RealPairs> pairs_;
    /// What real poles allow, and the least value at which a descent among pairs has ended.
    double known_lower_ = infinity;
    double settled_ = infinity;
    Sample best_;
    Index evaluations_ = 0;
    Index next_report_ = 0;
};

Bracket bracket_on_axis(const Pencil& pencil, int exponent, const DistanceOptions& options) {
    DistanceOptions own = options;
    own.real = false;
    own.real_axis = true;
    own.rtol /= 2;
    own.max_evaluations -= options.max_evaluations / 2;
    // Its lower bound does not hold for pairs.
    if (options.progress)
        own.progress = [&](Index count, double, double upper) {
            options.progress(count, 0, upper);
        };
    return bracket_minimum(pencil, exponent, own);
}

/// Two states have only one plane to cut off, which takes all of B.
Bracket with_whole_plane(Bracket found, const Pencil& pencil, int exponent,
                         const DistanceOptions& options) {
    if (pencil.order() == 2) {
        const std::vector<Complex> plane{1, {0, 1}};
        const double size = cut_off_plane(pencil.both(), plane).size;
        if (size < found.best.value) found.best = {0, size, 0, plane, true};
        found.lower = std::min(found.lower, size * (1 - (8 * epsilon)));
        found.converged =
            found.converged || found.best.value - found.lower <= options.rtol * found.best.value;
    }
    if (options.progress)
        options.progress(found.evaluations, std::ldexp(found.lower, exponent),
                         std::ldexp(found.best.value, exponent));
    return found;
}

}  // namespace

Bracket bracket_minimum(const Pencil& pencil, int exponent, const DistanceOptions& options) {
    Search search(pencil, exponent, options);
    if (options.real && !options.real_axis) {
        const Bracket on_axis = bracket_on_axis(pencil, exponent, options);
        if (pencil.order() <= 2) return with_whole_plane(on_axis, pencil, exponent, options);
        search.look_for_pairs(on_axis);
    }
    search.run();
    return {search.best(), search.lower(), search.converged(),
            !search.can_afford(options.real ? RealPairs::most_factorizations : 4),
            search.evaluations()};
}

}  // namespace polewright::detail
