#include "realization/checked_part.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"
#include "equations/triangular.hpp"
#include "lapack/lapack.hpp"
#include "realization/similar_system.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// Where the response is compared, less the center. It `is_clear` if the poles near it are all on
/// one side of the edge of stability.
struct TestPoint {
    Complex z;
    bool is_clear;
};

/// An entry of the transfer matrix, and the product of the norms of its factors.
struct Entry {
    Complex value;
    double norms = 0;
};

/// The transfer matrix of a system as it is stored, however sensitive its poles.
class Response {
public:
    SimilarSystem system;

    Response(MatrixView a, MatrixView b, MatrixView c, double center, std::optional<bool> discrete,
             const Interrupt& interrupt)
        : system(Wide(Matrix(a)), Wide(Matrix(b)), Wide(Matrix(c.transposed())), center, interrupt),
          discrete_(discrete),
          interrupt_(interrupt) {
        system.find_schur_form();
        // A sampled plant does not double at every step.
        for (const Complex pole : poles()) {
            if (!discrete_ && std::abs(pole) > 2) discrete_ = false;
        }
        system.improve_basis(discrete_);
        system.find_schur_form();
        b_ = lapack::product(system.z.view().transposed(), system.b.high);
        c_ = lapack::product(system.c.high.view().transposed(), system.z);
    }

    std::vector<Complex> poles() const {
        std::vector<Complex> all = system.values;
        for (Complex& value : all) value = system.pole(value);
        return all;
    }

    /// Just outside the edge of stability, where a pole shapes the frequency response. Rounding
    /// scatters a multiple pole on the edge to both sides, and the point then stays clear of that:
    /// far from it if the poles are as one, and nearer if they could be a narrow filter's.
    std::pair<double, TestPoint> point_near(Complex value) const {
        const double rate = scale_binary(1.0, system.time);
        const double reach = rate / 256;
        const Complex pole = system.pole(value);
        const double depth = distance_to_edge(pole, discrete_);
        const bool on_circle = discrete_.value_or(depth < distance_to_edge(pole, false));
        const double side = std::copysign(1.0, stability_depth(pole, on_circle));
        bool is_clear = depth > 1e-8 * rate;
        double radius = 0;
        for (const Complex other : system.values) {
            const double gap = std::abs(other - value) * rate;
            if (gap > reach) continue;
            radius = std::max(radius, gap);
            if (side * stability_depth(system.pole(other), on_circle) < -gap / 8) is_clear = false;
        }
        const double distance = is_clear ? depth : radius < reach / 64 ? rate / 4 : reach;
        const Complex outward = on_circle ? std::polar(1.0, std::arg(pole)) : 1;
        return {distance, {(value * rate) + (distance * outward * Complex(1.09, 0.83)), is_clear}};
    }

    std::vector<TestPoint> test_points() const {
        constexpr Index most_points = 32;
        std::vector<std::pair<double, TestPoint>> all;
        for (const Complex value : system.values) {
            if (value.imag() >= 0) all.push_back(point_near(value));
        }
        std::stable_sort(all.begin(), all.end(),
                         [](const auto& x, const auto& y) { return x.first < y.first; });
        std::vector<TestPoint> points;
        const Index count = std::min(length(all), most_points);
        points.reserve(count);
        for (Index k = 0; k < count; ++k) points.push_back(all[k * length(all) / count].second);
        return points;
    }

    /// A column of the transfer matrix, over 2^`exponent()`.
    std::vector<Entry> column(Complex point, Index input) {
        const Index n = b_.rows();
        const Complex z = scale_binary(point, -system.time);
        Matrix shift{{-z.real(), z.imag()}, {-z.imag(), -z.real()}};
        Matrix states(n, 2);
        add_multiple(-1, part(b_, 0, input, n, 1), Block(states).part(0, 0, n, 1));
        if (n > 0) solve_triangular<double>({}, system.s, shift, states, interrupt_);
        std::vector<Entry> entries(c_.rows());
        const double size = size_of(states);
        for (Index i = 0; i < c_.rows(); ++i) {
            for (Index k = 0; k < n; ++k)
                entries[i].value += c_(i, k) * Complex(states(k, 0), states(k, 1));
            entries[i].norms = size_of(part(c_, i, 0, 1, n)) * size;
        }
        return entries;
    }

    std::optional<bool> discrete() const { return discrete_; }
    int exponent() const { return system.b_exponent + system.c_exponent - system.time; }

private:
    std::optional<bool> discrete_;
    Matrix b_;
    Matrix c_;
    const Interrupt& interrupt_;
};

/// The largest relative change in an entry of the transfer matrix, and the same at clear points.
struct Change {
    double anywhere = 0;
    double clear = 0;
    std::vector<Complex> hidden;

    Change(Response& whole, const MinimalPart& minimal, const Interrupt& interrupt) {
        Response least(minimal.a, minimal.b, minimal.c, whole.system.center, whole.discrete(),
                       interrupt);
        hidden = without_nearest(whole.poles(), least.poles());
        const std::vector<TestPoint> points = whole.test_points();
        for (Index j = 0; j < minimal.b.cols(); ++j) {
            if (interrupt) interrupt();
            std::vector<std::vector<Entry>> expected;
            std::vector<bool> is_zero(minimal.c.rows(), true);
            for (const TestPoint& point : points) {
                const std::vector<Entry>& entries = expected.emplace_back(whole.column(point.z, j));
                for (Index i = 0; i < length(entries); ++i) {
                    if (std::abs(entries[i].value) > minimal.tol * entries[i].norms)
                        is_zero[i] = false;
                }
            }
            for (Index k = 0; k < length(points); ++k) {
                const std::vector<Entry> found = least.column(points[k].z, j);
                double strongest = 0;
                for (const auto [value, norms] : expected[k]) {
                    if (norms > 0) strongest = std::max(strongest, std::abs(value) / norms);
                }
                // A faint entry is measured beside the other outputs, and one that is zero at every
                // point by what cancels in it.
                for (Index i = 0; i < length(found); ++i) {
                    const auto [value, norms] = expected[k][i];
                    const Complex own =
                        scale_binary(found[i].value, least.exponent() - whole.exponent());
                    include(std::abs(own - value) /
                                (is_zero[i] ? norms : std::abs(value) + (1e-4 * strongest * norms)),
                            points[k].is_clear);
                }
            }
        }
    }

    void include(double error, bool is_clear) {
        if (!(error < infinity)) return;
        anywhere = std::max(anywhere, error);
        if (is_clear) clear = std::max(clear, error);
    }
};

CheckedPart unprojected(MinimalPart part, std::string warning = {}) {
    std::vector<Complex> hidden = part.hidden_poles();
    return {std::move(part), 0, std::move(warning), {}, std::move(hidden)};
}

/// The decomposition in the basis of `system`, unless the matrices overflow there.
std::optional<MinimalPart> minimal_part_of(const SimilarSystem& system,
                                           const Interrupt& interrupt) {
    Matrix a = system.a.high;
    Matrix b = system.b.high;
    Matrix c(system.c.high.view().transposed());
    scale_binary(a, system.time);
    add_to_diagonal(a, system.center);
    scale_binary(b, system.b_exponent);
    scale_binary(c, system.c_exponent);
    if (std::max({largest_entry(a), largest_entry(b), largest_entry(c)}) == infinity) return {};
    return minimal_part(a, b, c, {}, interrupt, true);
}

}  // namespace

CheckedPart checked_minimal_part(MatrixView a, MatrixView b, MatrixView c,
                                 std::optional<bool> discrete,
                                 const ControllabilityOptions& options, bool needs_spaces) {
    const Interrupt& interrupt = options.interrupt;
    MinimalPart first = minimal_part(a, b, c, options.tol, interrupt);
    // Leaving out states that zeros cut off changes nothing.
    if (!first.is_projected) return unprojected(std::move(first));
    MinimalPart linked = linked_part(a, b, c);
    linked.tol = first.tol;
    if (first.a.rows() > linked.a.rows()) return unprojected(std::move(linked));
    Response whole(linked.a, linked.b, linked.c, dominant_diagonal(a), discrete, interrupt);
    const Change change(whole, first, interrupt);
    const Index order = first.a.rows();
    // Between the points the change can be a few times larger, and should stay below 1e-6.
    const double allowed = std::max(options.tol ? 1e-6 : 2e-7, 1e4 * first.tol);
    const bool has_failed = change.anywhere > allowed;
    CheckedPart result{
        std::move(first), change.anywhere, {}, {}, joined(linked.hidden_poles(), change.hidden)};
    for (const TestPoint& point : whole.test_points())
        result.points.push_back(point.z + whole.system.center);
    if (options.tol && has_failed) {
        result.warning = "removing modes changed the frequency response by " +
                         percent(change.anywhere) + "; try a smaller tol";
    }
    if (options.tol || change.anywhere <= allowed / 100) return result;

    std::optional<MinimalPart> second = minimal_part_of(whole.system, interrupt);
    const bool is_minimal = second && second->a.rows() == linked.a.rows();
    if (second && !is_minimal && !needs_spaces && (has_failed || second->a.rows() <= order)) {
        const Change less(whole, *second, interrupt);
        if (less.anywhere < std::min(change.anywhere, allowed)) {
            second->is_projected = true;
            second->uncontrollable = joined(linked.uncontrollable, second->uncontrollable);
            second->unobservable = joined(linked.unobservable, second->unobservable);
            return {std::move(*second),
                    less.anywhere,
                    {},
                    std::move(result.points),
                    joined(linked.hidden_poles(), less.hidden)};
        }
    }
    if (!has_failed) return result;
    if (is_minimal && change.clear > allowed) {
        linked.margin = second->margin;
        return unprojected(std::move(linked));
    }
    const std::string warning = "rounding could hide " + counted(linked.a.rows() - order, "mode") +
                                ", but their removal would change the response near the poles by " +
                                percent(change.anywhere) +
                                ", so they are kept; give a tol to remove them";
    return unprojected(std::move(linked), warning);
}

}  // namespace polewright::detail
