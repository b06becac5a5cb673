// Ranks the gains that are proposed for one target, and keeps the best.
//
// A gain that meets the poles beats one that does not. Among those that do, the first stands unless
// another is far more accurate, or is preferred without being far less accurate. An objective that
// the user names says what is preferred. Otherwise it is a gain that is ten times less fragile than
// a fragile one or, where that does not decide, a far smaller one.
#pragma once

#include <exception>
#include <utility>

#include "placement/judge/check.hpp"
#include "placement/problem/proposal.hpp"

namespace polewright::detail {

/// The user's problem. For an observer, `a` and `b` are A' and C', and gains are L'.
struct Task {
    MatrixView a;
    MatrixView b;
    bool observer;
    const PlaceOptions& options;
    /// Whether only some modes are to move.
    bool partial = false;
};

class Contest {
public:
    Contest(const Task& task, std::vector<Complex> poles, TimeBase time)
        : task_(task), poles_(std::move(poles)), time_(time) {}

    void enter(Proposal proposal);
    /// Why an attempt gave no gain. The first reason is the answer if none does.
    void note_failure(std::exception_ptr reason);
    /// A witnessed refusal. Only a gain that is seen to move the `missing` poles overturns it.
    /// It counts only if it comes before any gain or other refusal.
    void refuse(std::exception_ptr refusal, std::vector<Complex> missing);

    bool has_gain() const { return best_.has_value(); }
    const Proposal& leader() const { return best_->proposal; }
    bool was_refused() const { return refusal_ != nullptr; }
    /// Takes the best gain back out.
    Proposal withdraw() { return std::move(std::exchange(best_, {})->proposal); }
    bool meets_poles() { return best_ && grade(*best_) != Grade::missed; }
    /// Whether the best gain so far lacks accuracy.
    bool wants_accuracy();
    /// Whether no other gain could be far more accurate, or far smaller.
    bool is_settled();
    /// Whether the choice is ours, and a gain ten times less fragile would be preferred.
    bool wants_less_fragility();
    TimeBase time() const { return time_; }

    /// The winner, with its diagnostics if the user asked for them. Throws if there is none.
    Placement answer();

private:
    struct Entry {
        Proposal proposal;
        double size = 0;
        std::optional<Finding> finding;
        std::exception_ptr overflow;
        std::optional<double> fragility;
    };

    const Target& target();
    Loop loop_of(const Entry& entry) const;
    Finding look(Entry& entry);
    void try_without_dust(Entry& entry);
    Grade grade(Entry& entry);
    double error(Entry& entry);
    bool is_accurate(Entry& entry);
    double fragility(Entry& entry);
    bool is_fragile(Entry& entry);
    bool is_far_sturdier(Entry& entry, Entry& other);
    bool is_preferred(Entry& entry);
    bool beats_best(Entry& entry);
    bool overturns_refusal(Entry& entry);
    double least_size();

    const Task& task_;
    std::vector<Complex> poles_;
    TimeBase time_;
    std::optional<Target> target_;
    std::optional<Entry> best_;
    std::optional<double> least_size_;
    std::exception_ptr failure_;
    std::exception_ptr refusal_;
    std::vector<Complex> missing_;
};

/// The Frobenius norm of any finite matrix, or the largest double.
double size_of(MatrixView m);

}  // namespace polewright::detail
