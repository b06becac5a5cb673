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

    /// The best conditioned loop first.
    void for_conditioning(const Part& part);
    /// The smallest gain first, since it also drives the modes outside the part.
    void for_small_gain(const Part& part);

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
