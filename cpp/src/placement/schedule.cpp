// Gains over a grid of operating points. Each is reached from a neighbour's by a small change, so
// they follow a smooth path on the surfaces of gains that place the poles.
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/batch_result.hpp"
#include "placement/driver.hpp"
#include "placement/judge/interpolation.hpp"
#include "placement/neighbour.hpp"
#include "placement/search/state_walk.hpp"

namespace polewright {
namespace {

using namespace detail;

class Schedule {
public:
    Schedule(std::vector<Index> grid, BatchShape shape,
             const std::function<void(Index, Problem&)>& member, const PlaceOptions& options)
        : grid_(std::move(grid)),
          member_(member),
          options_(options),
          result_(empty_batch(shape, options.check)),
          points_(shape.count) {
        options_.eigenvector_condition = options_.sensitivity = options_.basis = false;
        result_.midpoint_errors.resize(result_.pole_errors.size());
    }

    BatchPlacement run(const std::function<void(Index)>& progress) {
        for (Index k = 0; k < result_.shape.count; ++k) {
            if (options_.interrupt) options_.interrupt();
            if (progress) progress(k);
            visit(k);
        }
        if (progress) progress(result_.shape.count);
        return std::move(result_);
    }

private:
    /// What the neighbours need to know of a point.
    struct Visited {
        /// The nearest point with a gain, on the way back to the first; itself if it has one.
        Index source = -1;
        std::vector<Complex> poles;
        Heritage heritage;
        bool has_fixed_poles = false;
        bool discrete = false;
    };

    /// The neighbours that come before k, that along the last axis first.
    std::vector<Index> earlier_neighbours(Index k) const {
        std::vector<Index> found;
        Index stride = 1;
        for (auto size = grid_.rbegin(); size != grid_.rend(); stride *= *size++) {
            if (k / stride % *size > 0) found.push_back(k - stride);
        }
        return found;
    }

    std::string index_text(Index k) const {
        std::string text;
        for (auto size = grid_.rbegin(); size != grid_.rend(); k /= *size++)
            text.insert(0, std::to_string(k % *size) + (text.empty() ? "" : ", "));
        return "(" + text + (grid_.size() == 1 ? ",)" : ")");
    }

    void visit(Index k) {
        const std::vector<Index> neighbours = earlier_neighbours(k);
        Visited& point = points_[k];
        for (const Index other : neighbours) {
            if (point.source < 0) point.source = points_[other].source;
        }
        Problem problem;
        member_(k, problem);
        // The views may not outlive the next call.
        Matrix a;
        Matrix b;
        try {
            require_member(result_.shape, problem);
            require_pair(problem.a, problem.b);
            a = Matrix(problem.a);
            b = Matrix(problem.b);
            Placement placed = follow(a, b, std::vector(problem.poles), point);
            store_member(k, placed, result_);
            if (placed.diagnostics && !placed.diagnostics->warning.empty())
                result_.reasons[k] = placed.diagnostics->warning;
            point.source = k;
            point.poles = std::move(placed.requested_poles);
            point.has_fixed_poles = !placed.uncontrollable_poles.empty();
            point.discrete = placed.discrete;
        } catch (const Error& error) {
            store_failure(k, result_);
            result_.reasons[k] = error.what();
            if (options_.check) result_.midpoint_errors[k] = result_.pole_errors[k];
            return;
        }
        for (const Index other : neighbours) {
            if (options_.check && result_.ok[other] != 0) check_between(other, k, a, b);
        }
    }

    Placement follow(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                     Visited& point) const {
        PlaceOptions options = options_;
        if (point.source >= 0) {
            options.objective = Objective::automatic;
            options.gain_weight = 0;
            options.near_gain.reset();
            const Visited& source = points_[point.source];
            if (b.cols() > 1 && a.rows() > 0 && !source.has_fixed_poles) {
                Problem plant;
                member_(point.source, plant);
                point.heritage = source.heritage;
                const Neighbour neighbour{plant.a, plant.b, result_.gain(point.source),
                                          source.poles};
                if (auto placed =
                        follow_neighbour({a, b, false, options}, poles, neighbour, point.heritage))
                    return std::move(*placed);
                point.heritage = {};
            }
            if (b.cols() > 1 || source.has_fixed_poles)
                options.near_gain.emplace(result_.gain(point.source));
        }
        Placement placed = place(a, b, poles, options);
        if (b.cols() > 1 && a.rows() > 0 && placed.uncontrollable_poles.empty()) {
            const Balanced pair(a, b, pair_conjugates(poles), options, Units::balanced);
            if (has_repeated_pole(pair.shifts))
                point.heritage.widths = StateWalk(pair, options.interrupt).widths_at(placed.gain);
        }
        return placed;
    }

    void check_between(Index other, Index k, MatrixView a, MatrixView b) {
        Problem neighbour;
        member_(other, neighbour);
        Midpoint found;
        try {
            TimeBase time(options_.discrete, points_[k].poles);
            time.discrete = points_[k].discrete;
            found = examine_midpoint(
                {neighbour.a, neighbour.b, result_.gain(other), points_[other].poles},
                {a, b, result_.gain(k), points_[k].poles}, time, options_.interrupt);
        } catch (const Error& error) {
            found = {infinity, error.what()};
        }
        for (const Index end : {other, k})
            result_.midpoint_errors[end] = std::max(result_.midpoint_errors[end], found.error);
        if (found.warning.empty()) return;
        add_reason(result_.reasons[k],
                   "between " + index_text(other) + " and " + index_text(k) + " " + found.warning);
    }

    std::vector<Index> grid_;
    const std::function<void(Index, Problem&)>& member_;
    PlaceOptions options_;
    BatchPlacement result_;
    std::vector<Visited> points_;
};

}  // namespace

BatchPlacement place_schedule(const std::vector<Index>& grid, Index order, Index inputs,
                              const std::function<void(Index, Problem&)>& member,
                              const PlaceOptions& options,
                              const std::function<void(Index)>& progress) {
    const DefaultArithmetic arithmetic;
    BatchShape shape{1, order, inputs};
    for (const Index size : grid) {
        if (size < 0 || __builtin_mul_overflow(shape.count, size, &shape.count))
            throw InputError("grid must have no negative size, and a countable number of points");
    }
    require_batch(shape, member, options);
    if (options.eigenvectors || options.pattern || options.e ||
        (options.method != Method::automatic && inputs > 1)) {
        throw InputError(
            "a schedule takes no eigenvectors, pattern or E, and with several inputs no method but "
            "'auto'");
    }
    if (options.near_gain) require_matrix(*options.near_gain, "near", inputs, order);
    return Schedule(grid, shape, member, options).run(progress);
}

}  // namespace polewright
