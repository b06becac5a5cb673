// The methods for output feedback, patterns and regions, as the strategies call them.
#include <numeric>

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "lapack/lapack.hpp"
#include "placement/evaluate/words.hpp"
#include "placement/problem/regions.hpp"
#include "placement/solve/strategies.hpp"
#include "reduction/paths.hpp"

namespace polewright::detail {
namespace {

/// For a gain in the user's units.
void enter_found(Solver& s, Matrix gain, Origin origin = Origin::method) {
    // What only an infinite gain does through D, a huge one does to rounding.
    const OutputPlant& plant = s.search->model.plant;
    if (origin != Origin::given &&
        largest_entry(plant.from_user(gain)) * largest_entry(plant.view().d) > 1e10)
        return;
    s.candidates.enter(found_by_search(std::move(gain), s.options, origin));
}

/// The plant's gain to start from, after `count` others.
Matrix start_of(const Solver& s, Index count) {
    const OutputModel& model = s.search->model;
    Matrix gain = model.plant.from_user(model.center);
    if (count == 0) return gain;
    const auto [seed, size] = draw_start(s.problem, count);
    add_multiple(1, model.plant.random_gain(seed, size), gain);
    return gain;
}

/// Brings the free poles inside, and makes the gain small. False if they stay outside.
bool descend_from(Solver& s, OutputWalk& walk, Matrix gain) {
    const OutputModel& model = s.search->model;
    const bool is_inside = walk.push_inside(gain);
    if (is_inside) {
        Matrix small = gain;
        walk.shrink(small, model.plant.from_user(model.center));
        enter_found(s, model.lift(small));
    }
    if (!is_inside || s.candidates.lacks_accuracy()) enter_found(s, model.lift(gain));
    return is_inside;
}

Matrix nonzeros(MatrixView m) {
    Matrix marks(m);
    std::for_each_n(marks.data(), m.rows() * m.cols(), [](double& x) { x = x == 0 ? 0 : 1; });
    return marks;
}

std::vector<Index> used_rows(MatrixView m) {
    std::vector<Index> rows;
    for (Index i = 0; i < m.rows(); ++i) {
        if (largest_entry(part(m, i, 0, 1, m.cols())) > 0) rows.push_back(i);
    }
    return rows;
}

/// Gives each part as many poles as it has `room` for, and copies of a pole to different parts
/// where it can. Empty if there are too few real poles for the parts of odd order.
std::vector<std::vector<Shift>> deal(std::vector<Shift> shifts, std::vector<Index> room) {
    std::sort(shifts.begin(), shifts.end(), [](Shift x, Shift y) {
        return std::tuple(x.imag == 0, x.real, x.imag) < std::tuple(y.imag == 0, y.real, y.imag);
    });
    std::vector<std::vector<Shift>> hands(room.size());
    Index next = 0;
    for (const Shift shift : shifts) {
        const Index size = shift.imag == 0 ? 1 : 2;
        for (Index tries = 0; room[next % length(room)] < size; ++next) {
            if (++tries > length(room)) return {};
        }
        hands[next % length(room)].push_back(shift);
        room[next++ % length(room)] -= size;
    }
    return hands;
}

/// One diagonal block of the loop, with the inputs and outputs that act within it.
struct Subsystem {
    std::vector<Index> inputs;
    std::vector<Index> outputs;
    Matrix a;
    Matrix b;
    Matrix c;

    Subsystem(const OutputModel& model, const std::vector<Index>& states)
        : outputs(used_rows(submatrix(model.c, first_indices(model.c.rows()), states))),
          a(submatrix(model.a, states, states)),
          c(submatrix(model.c, outputs, states)) {
        const Matrix driven = submatrix(model.b, states, first_indices(model.b.cols()));
        for (const Index i : used_rows(driven.view().transposed())) {
            if (largest_entry(submatrix(model.pattern, {i}, outputs)) > 0) inputs.push_back(i);
        }
        b = submatrix(model.b, states, inputs);
    }

    Problem problem(const Solver& s, std::vector<Complex> poles) const {
        PlaceOptions options = s.options;
        options.pattern = submatrix(s.search->model.pattern, inputs, outputs);
        options.discrete = s.candidates.time.discrete;
        options.check = false;
        Problem result(a, b, std::move(poles), std::move(options));
        result.c = c;
        return result;
    }
};

}  // namespace

Proposal found_by_search(Matrix gain, const PlaceOptions& options, Origin origin) {
    Proposal proposal{{}, true, false, {}, origin};
    proposal.placement.gain = std::move(gain);
    proposal.placement.method = Method::search;
    proposal.placement.precision = Precision::double_precision;
    proposal.placement.objective = options.near_gain ? Objective::near_gain : Objective::gain;
    return proposal;
}

std::pair<std::uint64_t, double> draw_start(const Problem& problem, Index count) {
    const std::uint64_t given = problem.search != nullptr ? problem.search->seed : 0;
    const std::uint64_t seed =
        (given * 0x9E3779B97F4A7C15U) + (2 * static_cast<std::uint64_t>(count));
    const double range = std::min(0.5 + (0.1 * static_cast<double>(count)), 4.0);
    return {seed + 1, 0.5 * std::pow(10, range * uniform_matrix(1, 1, seed)(0, 0))};
}

void require_room(const std::vector<Region>& regions) {
    if (!real_interval(regions).is_empty() || !are_convex(regions)) return;
    throw NoSolutionError(
        "region holds no real point and no conjugate pair, so the poles of a real loop cannot lie "
        "in it");
}

void by::starting_gain(Solver& s, const Reduction& /*part*/) {
    Search& search = *s.search;
    const OutputModel& model = search.model;
    const std::vector<Region>& regions = s.problem.regions;
    if (s.problem.order() > 0 && s.kind == kind::region) require_room(regions);
    enter_found(s, model.center, Origin::given);
    if (s.kind != kind::region || s.candidates.grade() == Grade::met) return;

    const std::vector<Complex> own = s.candidates.evaluation().score.free_poles;
    const std::vector<Complex> fixed = model.fixed.all();
    if (has_pole_outside(fixed, regions)) throw fixed_outside(model.fixed, s.problem, own, {});
    search.movable = without_nearest(own, fixed);
    if (search.movable.empty()) return;
    search.walk.emplace(model.plant, std::vector<Complex>(), model.fixed.by_pattern, regions,
                        search.budget, s.options.interrupt);
    s.candidates.evaluator().margin = least_margin * search.walk->rate();
    s.candidates.evaluator().fixed = fixed;
}

/// If every allowed gain leaves the loop block triangular, as in a cascade with a controller for
/// each stage, each diagonal block is a smaller problem.
void by::subsystems(Solver& s, const Reduction& /*part*/) {
    const OutputModel& model = s.search->model;
    if (model.d.rows() > 0 || s.options.near_gain) return;
    Matrix links = nonzeros(model.a);
    lapack::multiply(1, nonzeros(model.b),
                     lapack::product(nonzeros(model.pattern), nonzeros(model.c)), 1, links);
    const std::vector<std::vector<Index>> blocks = irreducible_blocks(links.view());
    if (blocks.size() < 2) return;

    const std::vector<Complex>& poles = s.search->movable;
    std::vector<Subsystem> pieces;
    std::vector<Index> room;
    for (const std::vector<Index>& states : blocks) {
        const Subsystem& piece = pieces.emplace_back(model, states);
        room.push_back(length(states) - length(OutputModel(piece.problem(s, poles)).fixed.all()));
    }
    if (std::accumulate(room.begin(), room.end(), Index{0}) != length(poles) ||
        std::count(room.begin(), room.end(), 0) + 1 >= length(room))
        return;
    const std::vector<std::vector<Shift>> hands = deal(as_shifts(poles), room);
    if (hands.empty()) return;

    FeedbackOptions search;
    search.seed = s.problem.search != nullptr ? s.problem.search->seed : 0;
    search.max_evaluations = std::max<Index>(s.search->budget.left() / (10 * length(blocks)), 1);
    Matrix gain(model.b.cols(), model.c.rows());
    for (Index k = 0; k < length(blocks); ++k) {
        if (room[k] == 0) continue;
        Problem problem = pieces[k].problem(s, as_poles(hands[k]));
        problem.search = &search;
        const Matrix own = solve(problem).gain;
        for (Index j = 0; j < own.cols(); ++j) {
            for (Index i = 0; i < own.rows(); ++i)
                gain(pieces[k].inputs[i], pieces[k].outputs[j]) += own(i, j);
        }
    }
    enter_found(s, std::move(gain));
}

void by::output_search(Solver& s, const Reduction& /*part*/) {
    Search& search = *s.search;
    const OutputModel& model = search.model;
    if (model.plant.free_entries() == 0) return;
    const std::vector<Region> regions = s.problem.free_regions(s.candidates.time.discrete);
    OutputWalk walk(model.plant, search.movable, model.fixed.by_pattern, regions, search.budget,
                    s.options.interrupt);
    const Proposal linear = s.candidates.leader().proposal;
    const bool has_linear = linear.origin == Origin::method;
    Index solutions = has_linear ? enough_solutions - 1 : 0;
    // With no pole to place, a start costs no evaluation.
    const Index most_starts = search.budget.left();
    for (Index count = 0;
         search.budget.left() > 0 && count < most_starts && solutions < enough_solutions; ++count) {
        Matrix gain = count == 1 && has_linear ? model.plant.from_user(linear.placement.gain)
                                               : start_of(s, count);
        if (!walk.place(gain)) {
            enter_found(s, model.lift(gain), Origin::abandoned);
            continue;
        }
        if (descend_from(s, walk, std::move(gain)) && s.candidates.grade() != Grade::unsolved)
            ++solutions;
        if (!s.candidates.lacks_accuracy()) return;
    }
}

void by::placing_and_descent(Solver& s, const Reduction& part) {
    Matrix placed = s.solve_reduced(part).placement.gain;
    Search& search = *s.search;
    search.arrivals +=
        descend_from(s, search.walk.value(), search.model.plant.from_user(placed)) ? 1 : 0;
    if (s.candidates.grade() != Grade::met) enter_found(s, std::move(placed));
}

void by::region_search(Solver& s, const Reduction& /*part*/) {
    Search& search = *s.search;
    const OutputModel& model = search.model;
    const std::vector<Region>& regions = s.problem.regions;
    OutputWalk& walk = search.walk.value();
    const auto goes_on = [&] {
        return s.candidates.grade() != Grade::met && search.budget.left() > 0 &&
               search.arrivals < enough_arrivals;
    };
    for (Index count = 0; goes_on(); ++count) {
        Matrix gain = start_of(s, count);
        search.arrivals += descend_from(s, walk, gain) ? 1 : 0;
        // With enough freedom to place every pole, a path may lead where descent does not.
        if (!goes_on() || real_interval(regions).is_empty() ||
            model.plant.free_entries() < length(search.movable))
            continue;
        const auto choose = count % 2 == 0 ? mirrored_into : spread_within;
        OutputWalk(model.plant, choose(regions, search.movable, walk.rate()),
                   model.fixed.by_pattern, regions, search.budget, s.options.interrupt)
            .place(gain);
        search.arrivals += descend_from(s, walk, std::move(gain)) ? 1 : 0;
    }
}

}  // namespace polewright::detail
