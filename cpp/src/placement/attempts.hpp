// The order in which the methods are tried on one part of the problem.
#pragma once

#include "placement/judge/contest.hpp"
#include "placement/multi/multi_input.hpp"
#include "placement/problem/part.hpp"

namespace polewright::detail {

inline bool takes_any_inputs(Method method) {
    return method == Method::automatic || method == Method::robust || method == Method::deflation;
}

class Attempts {
public:
    Attempts(const Task& task, Contest& contest)
        : task_(task), options_(task.options), contest_(contest) {}

    /// A gain for the user's own pair, by a method that needs no verdict on controllability and
    /// shows where one is due. Empty if there is no such method, or it fails.
    std::optional<Proposal> without_verdict(const std::vector<Shift>& shifts);

    /// For the user's objective. Without one, for conditioning or, if the part is a subspace of
    /// modes, for a small gain, since that also drives the others.
    void for_objective(const Part& part, bool is_subspace = false);
    /// In the units that the part has of itself, so that the user's play no role.
    void for_fragility(const Part& part);
    /// Lessens the best gain so far, through all the freedom of the part's states.
    void shrink_leader(const Part& part);

    /// Places the poles again on the closed loop of the best gain so far.
    void correct(const std::vector<Index>& states, const std::vector<Shift>& shifts);

    /// Runs `attempt`, and tells the contest if it fails. A bad argument is the user's fault only
    /// in the first attempt, which is the one that was asked for.
    template <class Attempt>
    void guarded(const Attempt& attempt) {
        try {
            attempt();
        } catch (const InputError&) {
            if (!has_tried_) throw;
            contest_.note_failure(std::current_exception());
        } catch (const ResultOverflowError&) {
            contest_.note_failure(std::current_exception());
        } catch (const ConvergenceError&) {
            contest_.note_failure(std::current_exception());
        }
        has_tried_ = true;
    }

private:
    static Units usual_units(const Part& part) {
        return part.is_projected() ? Units::given : Units::balanced;
    }
    static bool is_too_large_to_search(const Balanced& pair);
    /// Empty unless the part has several independent inputs.
    std::optional<Balanced> with_several_inputs(const Part& part, Units units) const;
    void for_conditioning(const Part& part);
    void for_small_gain(const Part& part);
    void for_least_gain(const Part& part);
    void enter_smallest_first(std::vector<Proposal> proposals);
    Proposal lifted(const Part& part, Proposal proposal) const;
    Proposal through_one_input(const Part& part) const;
    JordanPlan plan_for(const Part& part, const Balanced& pair) const;
    bool may_search(const Balanced& pair, const JordanPlan& plan) const;
    void search_unbalanced(const Part& part);
    void with_longer_chains(const Part& part);

    const Task& task_;
    const PlaceOptions& options_;
    Contest& contest_;
    bool has_tried_ = false;
};

}  // namespace polewright::detail
