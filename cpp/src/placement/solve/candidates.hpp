// The gains and refusals that the strategies propose for one problem, and the one comparison of
// two.
#pragma once

#include <exception>

#include "placement/evaluate/evaluator.hpp"
#include "placement/reduce/reduction.hpp"

namespace polewright::detail {

/// It is evaluated only once something asks.
struct Candidate {
    Proposal proposal;
    /// The part on which it was found, if any, and the step of the trace.
    const Reduction* part = nullptr;
    Index step = 0;
    /// The norm of the gain, less the user's `near`.
    double size = 0;
    std::optional<Evaluation> evaluation;
    std::exception_ptr overflow;
    std::optional<double> fragility;
};

class Candidates {
public:
    /// What the whole loop is to have, as in `Target`. They must be final before the first gain.
    std::vector<Complex> poles;
    std::vector<double> uncertainties;
    TimeBase time;
    /// What is entered belongs to the last step.
    std::vector<TraceStep> trace;

    explicit Candidates(const Problem& problem)
        : poles(problem.poles), time(problem.options.discrete, poles), problem_(problem) {}

    Evaluator& evaluator();

    void enter(Proposal proposal, const Reduction* part = nullptr);
    /// From now on only a gain that is seen to move the `missing` poles can lead.
    void refuse(const UncontrollableError& refusal, std::vector<Complex> missing);
    /// Notes the exception that is being handled. The first is the answer if no gain is.
    void fail(const Error& error);
    /// For a gain that was found on a false assumption.
    void withdraw_leader(const char* reason);

    bool has_gain() const { return best_.has_value(); }
    bool has_failed() const { return failure_ != nullptr; }
    bool was_refused() const { return refusal_ != nullptr; }

    /// Throws the refusal or the first failure if there is no gain.
    Candidate& leader();
    /// \throws ResultOverflowError
    Evaluation& evaluation();

    // Of the leader.
    Grade grade() { return best_ ? grade(*best_) : Grade::unsolved; }
    bool lacks_accuracy();
    bool is_exact_to(double error) {
        return grade() == Grade::met && evaluation().score.miss <= error;
    }
    /// Whether no other gain could be far more accurate, or far smaller.
    bool is_settled();
    /// Whether it comes from the default's search, which has weighed its size already.
    bool is_robust_loop() const { return best_ && best_->proposal.is_robust_loop; }

    /// Marks the leader's step in the trace.
    void conclude_trace();

private:
    /// Whether a new gain displaces the leader, and why the one that leads then does.
    struct Decision {
        bool displaces;
        const char* reason;
    };

    Decision beats(Candidate& next, Candidate& best);
    bool is_preferred(Candidate& next, Candidate& best);
    bool corrects(Candidate& next, Candidate& old);
    bool overturns_refusal(Candidate& candidate);
    Grade grade(Candidate& candidate);
    void try_without_rounding_errors(Candidate& candidate);
    double error(Candidate& candidate);
    double fragility(Candidate& candidate);
    double least_size();
    void record(const Candidate& candidate, const char* outcome, const std::string& reason);

    const Problem& problem_;
    std::optional<Evaluator> evaluator_;
    std::optional<Candidate> best_;
    const char* lead_ = nullptr;
    double least_size_ = 0;
    std::exception_ptr failure_;
    std::exception_ptr refusal_;
    std::vector<Complex> missing_;
};

}  // namespace polewright::detail
