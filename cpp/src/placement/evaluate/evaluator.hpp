// The one place that finds what a gain achieves: on the user's own matrices, and independently of
// how the gain was computed.
#pragma once

#include "placement/evaluate/score.hpp"
#include "placement/problem/problem.hpp"
#include "placement/problem/proposal.hpp"

namespace polewright::detail {

/// Best first.
enum class Grade : std::uint8_t {
    met,
    marginal,  ///< Met, but barely inside a region, or with a doubtful I + K D.
    fragile,   ///< Met by these very numbers, but perhaps not if they are rounded otherwise.
    unstable,  ///< Met, but a pole that the request leaves free is unstable.
    missed,
    unsolved,  ///< A search has not found a gain.
};

/// What there is to add for a set of plants. The rest of an evaluation is that of the `worst`.
struct SetEvaluation {
    Index worst = 0;
    std::vector<std::vector<Complex>> poles;
    std::optional<bool> proved;
    std::string warning;
};

struct Evaluation {
    Grade grade;
    Score score;
    /// Whether the poles come from double-double.
    bool is_accurate = false;
    /// With the last digits of the entries changed, if that was tried.
    std::optional<Score> perturbed;
    /// The eigenvectors and their condition, if they were asked for.
    Diagnostics vectors;
    /// How far the worst free pole is inside the regions, or those of stability.
    double depth = infinity;
    /// The relative error in the gain's entries that makes I + K D singular, to first order.
    double posedness = infinity;
    /// In continuous time: whether I + K D has an eigenvalue that any lag makes an unstable pole.
    bool fears_lag = false;
    SetEvaluation set = SetEvaluation();

    bool has_doubtful_feedthrough() const { return fears_lag || posedness < least_posedness; }
    /// Without a warning.
    Diagnostics diagnostics() &&;
};

class Evaluator {
public:
    const Problem& problem;
    /// Its uncertainties are filled in when they first matter.
    mutable Target target;
    /// For regions: a pole that is not `fixed` must be inside by this `margin`.
    double margin = 0;
    std::vector<Complex> fixed;
    /// The points between the plants of a grid at which proofs have failed so far.
    mutable std::vector<std::vector<double>> witnesses;

    Evaluator(const Problem& of, std::vector<Complex> poles, TimeBase time);

    /// \throws ResultOverflowError if the loop or its poles leave the range of a double.
    Evaluation evaluate(const Proposal& proposal) const;
    /// For a gain from any source.
    Evaluation evaluate(MatrixView gain) const;
    /// The score once each entry is rounded otherwise, or but for those of E changed by up to the
    /// fraction `error`.
    Score perturb(const Loop& loop, double error = 0) const;
    /// Infinite if the loop overflows.
    double fragility(MatrixView gain) const;
    /// Whether the gain moves `poles` of A as it is asked to, also if the data are known only to
    /// the tolerance by which those poles are fixed. Rounding can itself be a link, through which
    /// an enormous gain acts.
    bool moves(const std::vector<Complex>& poles, MatrixView gain, const Score& score) const;

private:
    Evaluation evaluate_set(MatrixView gain) const;
    Evaluation evaluate_member(const SetMember& plant, MatrixView gain) const;
    Score score_of(const std::vector<Complex>& values, const Loop& loop) const;
    std::vector<Complex> perturbed_poles(const Loop& loop, double error, std::uint64_t trial) const;
    void look_closer(const Loop& loop, Evaluation& found) const;
    void grade_regions(const Loop& loop, MatrixView gain, Evaluation& found) const;
    void grade_free_poles(const Proposal& proposal, Evaluation& found) const;
};

/// What a gain achieves that is interpolated between two designs.
struct Midpoint {
    /// Of the worst pole, or the mean of a repeated one.
    double error = 0;
    /// Empty, or the fault, as the end of a sentence that begins by naming the two designs.
    std::string warning;
};

/// The plant, the gain and the request are each taken halfway between theirs.
Midpoint evaluate_midpoint(const Design& first, const Design& second, TimeBase time,
                           const Interrupt& interrupt);

}  // namespace polewright::detail
