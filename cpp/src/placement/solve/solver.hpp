// The one way from a problem to a placement. A loop runs the table of strategies; each proposes
// gains, the evaluator finds what they achieve, and the candidates keep the best.
#pragma once

#include <list>

#include "placement/methods/search/set_walk.hpp"
#include "placement/reduce/output_model.hpp"
#include "placement/reduce/selection.hpp"
#include "placement/solve/candidates.hpp"

namespace polewright::detail {

/// For valid arguments.
Placement solve(Problem problem);

/// What kind of problem it is. A strategy names those that it is for.
namespace kind {
enum Set : std::uint16_t {
    full = 1U,     ///< Every pole, by state feedback.
    partial = 2U,  ///< Some modes only.
    near = 4U,     ///< As `full`, where there is freedom to stay near a gain.
    vectors = 8U,  ///< As `full`, with wanted eigenvectors.
    partial_vectors = 16U,
    outputs = 32U,  ///< Poles, by output feedback or with a pattern.
    region = 64U,
    pencil = 128U,  ///< Any of those with an E, but for:
    partial_pencil = 256U,
    wide = 512U,     ///< Outputs or a region, with far more inputs or outputs than states.
    plants = 1024U,  ///< A region, for a set of plants.
};
}  // namespace kind

/// What the strategies for outputs, patterns and regions share.
struct Search {
    OutputModel model;
    Budget budget;
    /// Without the fixed poles. For regions, the poles that the first gain leaves.
    std::vector<Complex> movable;
    /// For regions.
    std::optional<OutputWalk> walk;
    Index arrivals = 0;

    explicit Search(const Problem& problem);
};

/// The same for a set of plants.
struct SetSearch {
    /// The user's `near` within the pattern, or zero.
    Matrix center;
    Budget budget;
    WorkingSet working;
    SetWalk walk;
    Index arrivals = 0;
    /// Of the gains that failed: the best, how far it is outside, and the plants that hold it back.
    Matrix closest;
    double least_violation = infinity;
    std::vector<WorkingSet::Peak> conflict;

    SetSearch(const Problem& problem, Index evaluations);

    bool goes_on(Grade grade) const {
        return grade != Grade::met && budget.left() > 0 && arrivals < enough_set_arrivals;
    }
    SearchError error(Candidates& candidates, const Problem& problem) const;
};

/// One run through the table, and what its strategies learn of the problem on the way.
class Solver {
public:
    const Problem& problem;
    const PlaceOptions& options;
    Candidates candidates;
    kind::Set kind;

    /// Fixed poles that the request leaves out, and poles that partial placement keeps.
    std::vector<Complex> left_out;
    std::vector<Complex> kept;
    std::optional<double> invariance_error;
    /// The gain of the lanes, if their own check could not settle it.
    std::optional<Proposal> from_lanes;
    std::optional<Modes> modes;
    MovingModes moving;
    std::unique_ptr<Search> search;
    std::unique_ptr<SetSearch> set_search;
    /// Candidates point to these.
    std::list<Reduction> parts;
    const Reduction* controllable = nullptr;
    /// Whether the gain for that part missed, so that its fixed poles cannot be trusted.
    bool has_split_failed = false;

    /// Finds the poles that the whole loop is to have. \throws InputError, UncontrollableError
    explicit Solver(const Problem& given);

    void run();
    /// The winner, with its diagnostics if the user asked for them. Throws if there is none.
    Placement answer();
    /// Runs the whole table on a reduction that has a problem, and lifts the winner.
    Proposal solve_reduced(const Reduction& reduction);

    bool has_decomposition() const { return decomposition_.has_value(); }
    const Decomposition& decomposition();
    PoleTolerance tolerance() const { return {problem.a, candidates.time, options.interrupt}; }
    /// `poles` without `fixed`. If it lacks some and no gain leads, that is entered as a refusal.
    std::optional<std::vector<Complex>> without_fixed(const std::vector<Complex>& poles,
                                                      const std::vector<Complex>& fixed);
    /// The modes of A, by default in the units that suit them.
    Modes modes_for(const std::vector<Complex>& poles, std::optional<Balancing> balancing = {});

    /// Runs one of several attempts, and notes it if it fails.
    template <class Attempt>
    void attempt(const Attempt& run) {
        try {
            run();
        } catch (const ResultOverflowError& error) {
            candidates.fail(error);
        } catch (const ConvergenceError& error) {
            candidates.fail(error);
        }
    }

private:
    void read_partial_request();
    void read_output_request();
    void settle_fixed_poles(const Decomposition& split);
    Proposal& winner();
    void add_free_poles(Placement& result, const Evaluation& found, std::string& warning);

    std::optional<Decomposition> decomposition_;
    std::vector<Complex> fixed_;
    std::string remark_;
};

}  // namespace polewright::detail
