// Gains over a grid of operating points. Each is reached from a neighbour's by a small change, so
// they follow a smooth path on the surfaces of gains that place the poles.
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/api/arguments.hpp"
#include "placement/evaluate/between.hpp"
#include "placement/solve/solver.hpp"

namespace polewright {
namespace {

using namespace detail;

class Schedule {
public:
    Schedule(std::vector<Index> grid, BatchShape shape,
             const std::function<void(Index, Member&)>& member, const PlaceOptions& options)
        : grid_(std::move(grid)),
          member_(member),
          options_(options),
          result_(empty_batch(shape, options.check)),
          points_(shape.count) {
        options_.eigenvector_condition = options_.sensitivity = options_.basis = false;
        result_.midpoint_errors.resize(result_.pole_errors.size());
    }

    BatchPlacement run(const std::function<void(Index)>& progress, bool with_proof) {
        for (Index k = 0; k < result_.shape.count; ++k) {
            if (options_.interrupt) options_.interrupt();
            if (progress) progress(k);
            visit(k);
        }
        if (progress) progress(result_.shape.count);
        if (with_proof) prove();
        return std::move(result_);
    }

private:
    /// What the neighbours need to know of a point.
    struct Visited {
        /// The nearest point with a gain, on the way back to the first; itself if it has one.
        Index source = -1;
        std::vector<Complex> poles;
        WarmStart warm_start;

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
        Member plant;
        member_(k, plant);
        // The views may not outlive the next call.
        Matrix a;
        Matrix b;
        PlaceOptions options = options_;
        try {
            require_member(result_.shape, plant);
            a = Matrix(plant.a);
            b = Matrix(plant.b);
            if (plant.e) options.e = Matrix(*plant.e);
            Placement placed = follow({a, b, plant.poles, options}, point);
            store_member(k, placed, result_);
            if (placed.diagnostics && !placed.diagnostics->warning.empty())
                result_.reasons[k] = placed.diagnostics->warning;
            point.source = k;
            point.poles = std::move(placed.requested_poles);
            point.warm_start.has_fixed_poles = !placed.uncontrollable_poles.empty();
            point.discrete = placed.discrete;
        } catch (const Error& error) {
            store_failure(k, result_);
            result_.reasons[k] = error.what();
            if (options_.check) result_.midpoint_errors[k] = result_.pole_errors[k];
            return;
        }
        for (const Index other : neighbours) {
            if (options_.check && result_.ok[other] != 0)
                check_between(other, k, {a, b, options.e, result_.gain(k), point.poles});
        }
    }

    /// Valid until the next member is asked for.
    Design design_at(Index k) const {
        Member plant;
        member_(k, plant);
        const bool has_own = plant.e || !options_.e;
        return {plant.a, plant.b, has_own ? plant.e : options_.e->view(), result_.gain(k),
                points_[k].poles};
    }

    Placement follow(detail::Problem problem, Visited& point) const {
        PlaceOptions& options = problem.options;
        const bool has_choice = problem.b.cols() > 1 && problem.order() > 0;
        if (point.source < 0) {
            // The one objective under which the loops do not depend on units.
            if (has_choice && options.objective == Objective::automatic &&
                options.gain_weight == 0 && !options.near_gain && !options.eigenvectors &&
                !options.pattern)
                options.objective = Objective::fragility;
            return solve(std::move(problem));
        }
        const Visited& source = points_[point.source];
        const Design neighbour = design_at(point.source);
        options.objective = Objective::automatic;
        options.gain_weight = 0;
        options.near_gain.reset();
        if (!options.eigenvectors &&
            (has_choice || source.warm_start.has_fixed_poles || options.pattern))
            options.near_gain.emplace(neighbour.gain);
        point.warm_start = source.warm_start;

        problem.neighbour = &neighbour;
        problem.warm_start = &point.warm_start;
        return solve(std::move(problem));
    }

    void check_between(Index other, Index k, const Design& design) {
        const Design neighbour = design_at(other);
        Midpoint found;
        try {
            TimeBase time(options_.discrete, points_[k].poles);
            time.discrete = points_[k].discrete;
            found = evaluate_midpoint(neighbour, design, time, options_.interrupt);
        } catch (const Error& error) {
            found = {infinity, error.what()};
        }
        for (const Index end : {other, k})
            result_.midpoint_errors[end] = std::max(result_.midpoint_errors[end], found.error);
        if (found.warning.empty()) return;
        add_reason(result_.reasons[k],
                   "between " + index_text(other) + " and " + index_text(k) + " " + found.warning);
    }

    /// A point without a gain has its reason already.
    void prove() {
        result_.proved = std::count(result_.ok.begin(), result_.ok.end(), 0) == 0;
        if (result_.proved == false || points_.empty()) return;
        PlantSet set{{}, grid_};
        for (Index k = 0; k < result_.shape.count; ++k) {
            const Design design = design_at(k);
            set.plants.push_back({Matrix(design.a), Matrix(design.b)});
            if (design.e) set.plants.back().e = Matrix(*design.e);
        }
        const SetRequest request(std::move(set));
        const std::vector<Region> stable{points_[0].discrete ? Region::unit_disk()
                                                             : Region::left_half_plane()};
        require_provable(request.set, stable);
        const GridProof found = prove_between(
            request.set, [&](Index k) { return result_.gain(k); }, stable, options_.interrupt);
        result_.proved = found.proved;
        if (found.proved) return;
        add_reason(
            result_.reasons[found.corner],
            (found.depth > 0 ? "stability could not be proved " : "the loop is not stable ") +
                found.words);
    }

    std::vector<Index> grid_;
    const std::function<void(Index, Member&)>& member_;
    PlaceOptions options_;
    BatchPlacement result_;
    std::vector<Visited> points_;
};

BatchPlacement run_schedule(const std::vector<Index>& grid, Index order, Index inputs,
                            const std::function<void(Index, Member&)>& member,
                            const PlaceOptions& options, const std::function<void(Index)>& progress,
                            bool with_proof) {
    const DefaultArithmetic arithmetic;
    BatchShape shape{1, order, inputs};
    for (const Index size : grid) {
        if (size < 0 || __builtin_mul_overflow(shape.count, size, &shape.count))
            throw InputError("grid must have no negative size, and a countable number of points");
    }
    require_batch(shape, member, options);
    if (options.method != Method::automatic && inputs > 1)
        throw InputError("with several inputs a schedule takes no method but 'auto'");
    return Schedule(grid, shape, member, options).run(progress, with_proof);
}

}  // namespace

BatchPlacement place_schedule(const std::vector<Index>& grid, Index order, Index inputs,
                              const std::function<void(Index, Member&)>& member,
                              const PlaceOptions& options,
                              const std::function<void(Index)>& progress) {
    return run_schedule(grid, order, inputs, member, options, progress, false);
}

BatchPlacement place_proved_schedule(const std::vector<Index>& grid, Index order, Index inputs,
                                     const std::function<void(Index, Member&)>& member,
                                     const PlaceOptions& options,
                                     const std::function<void(Index)>& progress) {
    return run_schedule(grid, order, inputs, member, options, progress, true);
}

}  // namespace polewright
