#include "placement/driver.hpp"

#include "core/arithmetic.hpp"
#include "core/matching.hpp"
#include "placement/attempts.hpp"
#include "placement/judge/words.hpp"
#include "placement/problem/fixed_poles.hpp"
#include "placement/small.hpp"

namespace polewright::detail {
namespace {

std::vector<Complex> joined(std::vector<Complex> first, const std::vector<Complex>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

/// One placement, from the verdict on. Each route hands a part of the problem to the methods.
class Driver {
public:
    Driver(const Task& task, const Decomposition& verdict, const Resolution& resolution,
           Contest& contest)
        : task_(task),
          verdict_(verdict),
          resolution_(resolution),
          contest_(contest),
          attempts_(task, contest) {}

    /// `left_out` is empty, or all the fixed poles. `unsplit` is a gain for the whole pair that was
    /// found before the verdict.
    void run_on_all(const std::vector<Complex>& given, const std::vector<Complex>& left_out,
                    std::optional<Proposal> unsplit) {
        const MatrixView a = task_.a;
        const MatrixView b = task_.b;
        const PlaceOptions& options = task_.options;
        const std::vector<Complex> poles = joined(given, left_out);
        const bool has_fixed = verdict_.dimension() < a.rows();
        std::optional<std::vector<Complex>> free = poles;
        if (has_fixed || !unsplit) {
            free = left_out.empty() ? take_fixed(given, verdict_.fixed_poles()) : given;
            if (free && has_fixed && options.basis)
                throw InputError("basis is defined for a controllable pair only");
            if (free) {
                attempts_.guarded([&] {
                    attempts_.for_objective(movable_part(a, b, verdict_, as_shifts(*free)));
                });
            }
        }
        if (!has_fixed && unsplit) {
            const bool is_unique = unsplit->unique;
            contest_.enter(std::move(*unsplit));
            if (!is_unique && !contest_.is_settled())
                attempts_.for_objective(movable_part(a, b, verdict_, as_shifts(poles)));
        } else if (may_overrule() && !contest_.is_settled()) {
            const bool split_fails = !contest_.meets_poles();
            attempts_.for_objective(part_on_states(a, b, verdict_.reached, reached_shifts(poles)));
            has_overruled_ = split_fails && contest_.meets_poles();
        }
        if (takes_any_inputs(options.method) && !options.sensitivity &&
            (!contest_.was_refused() || may_overrule()) && !contest_.is_settled())
            attempts_.guarded([&] { leave_shared_poles(poles); });
        if (options.method != Method::robust && contest_.has_gain() && !contest_.leader().unique &&
            contest_.wants_accuracy())
            attempts_.correct(verdict_.reached, reached_shifts(poles));
        if (!contest_.has_gain()) return;
        const bool is_split = free && !has_overruled_;
        if (contest_.wants_less_fragility()) {
            attempts_.for_fragility(
                is_split ? movable_part(a, b, verdict_, as_shifts(*free))
                         : part_on_states(a, b, verdict_.reached, reached_shifts(poles)));
        }
        // A split in balanced units leaves a gain on the fixed modes that need not be the least.
        if (options.objective == Objective::gain && is_split && !verdict_.is_structural() &&
            !free->empty())
            attempts_.shrink_leader(part_on_states(a, b, verdict_.reached, as_shifts(*free)));
    }

    void run_on_some(const Modes& modes, const Selection& selection) {
        try_subspace(modes, selection);
        if (contest_.is_settled() || (contest_.was_refused() && !may_overrule())) return;
        attempts_.guarded([&] {
            const Touch touch = modes.touch() == Touch::none ? Touch::firm : Touch::none;
            Modes other(task_.a, task_.b, selection.poles, touch, task_.options.interrupt);
            other.mark_fixed(verdict_);
            try_subspace(other, {modes.translate(selection.moving, other), selection.poles, {}});
        });
    }

    /// Those of the verdict, unless a gain has shown it wrong.
    std::vector<Complex> fixed_poles() const {
        const bool is_overruled = has_overruled_ || contest_.was_refused();
        return is_overruled ? verdict_.cut_off_poles() : verdict_.fixed_poles();
    }

private:
    void try_subspace(const Modes& modes, const Selection& selection) {
        // A mode that cannot be told from a moving one goes with it, and is put back where it was.
        const ModeSet span = modes.with_inseparable(selection.moving);
        const std::vector<Complex> poles =
            joined(selection.poles, staying_poles(modes, selection.moving, span));
        std::vector<Complex> fixed;
        for (Index i = 0; i < length(span); ++i) {
            if (span[i] != 0 && modes.list()[i].fixed) fixed.push_back(modes.list()[i].pole);
        }
        if (!fixed.empty()) {
            if (const auto free = take_fixed(poles, fixed)) {
                attempts_.guarded([&] {
                    attempts_.for_objective(
                        modes.project_movable(span, length(*free), verdict_, as_shifts(*free)),
                        true);
                });
            }
            if (!may_overrule() || contest_.is_settled()) return;
        }
        attempts_.guarded(
            [&] { attempts_.for_objective(modes.project(span, as_shifts(poles)), true); });
    }

    /// The verdict is about changes that are small in norm, and the entries of a stiff or graded
    /// system can be known better than that. So unless the user has said how well they are known, a
    /// gain that demonstrably works is not withheld.
    bool may_overrule() const { return !verdict_.is_structural() && !task_.options.tol; }

    /// The request without `fixed`. If it lacks some, the contest gets the refusal instead.
    std::optional<std::vector<Complex>> take_fixed(const std::vector<Complex>& poles,
                                                   const std::vector<Complex>& fixed) {
        auto free = without_fixed_poles(poles, fixed, verdict_, resolution_);
        if (!free) {
            contest_.refuse(std::make_exception_ptr(
                                refusal(poles, fixed, verdict_, resolution_, task_.observer)),
                            missing_poles(poles, fixed, resolution_));
        }
        return free;
    }

    /// The request without the poles nearest to those of the states that no path reaches.
    std::vector<Shift> reached_shifts(const std::vector<Complex>& poles) const {
        return as_shifts(without_nearest(poles, verdict_.cut_off_poles()));
    }

    /// A pole that A already has needs no gain, and placing it again can need an enormous one.
    void leave_shared_poles(const std::vector<Complex>& poles) {
        const Interrupt& interrupt = task_.options.interrupt;
        Modes modes(task_.a, task_.b, poles, first_touch_for_modes(task_.a, poles, interrupt),
                    interrupt);
        modes.mark_fixed(verdict_);
        const Selection changed = select_changed_modes(modes, poles, resolution_);
        if (changed.poles.size() < poles.size()) run_on_some(modes, changed);
    }

    const Task& task_;
    const Decomposition& verdict_;
    const Resolution& resolution_;
    Contest& contest_;
    Attempts attempts_;
    bool has_overruled_ = false;
};

}  // namespace

Placement conclude(Contest& contest, std::vector<Complex> fixed, const std::vector<Complex>& given,
                   const std::vector<Complex>& left_out, TimeBase time) {
    Placement result = contest.answer();
    result.uncontrollable_poles = std::move(fixed);
    if (result.diagnostics) add_remarks(result.diagnostics->warning, given, left_out, time);
    return result;
}

std::vector<Complex> clean_fixed_poles(const Decomposition& verdict,
                                       const std::vector<Complex>& request,
                                       const Interrupt& interrupt) {
    const Modes modes(verdict.fixed, Matrix(verdict.fixed.rows(), 0), request, Touch::light,
                      interrupt);
    std::vector<Complex> poles;
    for (const Mode& mode : modes.list())
        poles.push_back(std::abs(mode.pole) <= verdict.uncertainty(mode.pole) ? 0 : mode.pole);
    return poles;
}

Placement place_all(const Task& task, const std::vector<Complex>& poles) {
    const DefaultArithmetic arithmetic;
    const auto& [a, b, observer, options, partial] = task;
    const TimeBase time(options.discrete, poles);
    std::optional<Proposal> unsplit;
    if (length(poles) == a.rows()) {
        const std::vector<Shift> shifts = pair_conjugates(poles);
        unsplit = place_small(a, b, poles, shifts, time, options);
        if (unsplit && (!options.check ||
                        (unsplit->placement.diagnostics && !options.eigenvector_condition))) {
            unsplit->placement.requested_poles = poles;
            unsplit->placement.discrete = time.discrete;
            return std::move(unsplit->placement);
        }
        Contest quick(task, poles, time);
        Attempts attempts(task, quick);
        if (!unsplit) unsplit = attempts.without_verdict(shifts);
        if (unsplit && !unsplit->doubtful) {
            quick.enter(std::move(*unsplit));
            if (quick.is_settled()) {
                if (quick.wants_less_fragility())
                    attempts.for_fragility(part_on_states(a, b, first_indices(a.rows()), shifts));
                return conclude(quick, {}, poles, {}, time);
            }
            unsplit = quick.withdraw();
        }
    }

    const Decomposition verdict = decompose(a, b, options.tol, options.interrupt);
    const Resolution resolution(a, time, options.interrupt);
    if (length(poles) != a.rows() && length(poles) != verdict.dimension())
        throw wrong_count(length(poles), verdict, resolution);
    const std::vector<Complex> left_out = length(poles) < a.rows()
                                              ? clean_fixed_poles(verdict, poles, options.interrupt)
                                              : std::vector<Complex>{};
    Contest contest(task, joined(poles, left_out), time);
    Driver driver(task, verdict, resolution, contest);
    driver.run_on_all(as_poles(pair_conjugates(poles)), left_out, std::move(unsplit));
    return conclude(contest, driver.fixed_poles(), poles, left_out, time);
}

Placement place_some(const Task& task, const std::vector<Complex>& poles, const Wish& wish) {
    const DefaultArithmetic arithmetic;
    const auto& [a, b, observer, options, partial] = task;
    const Decomposition verdict = decompose(a, b, options.tol, options.interrupt);
    Modes modes(a, b, poles, first_touch_for_modes(a, poles, options.interrupt), options.interrupt);
    modes.mark_fixed(verdict);
    if (wish.blur > 0) modes.blur(wish.blur, poles);
    TimeBase time(options.discrete, poles);
    Selection selection = select_modes(modes, wish, poles, Resolution(a, time, options.interrupt));
    selection.poles = as_poles(pair_conjugates(poles));
    std::vector<Complex> kept = staying_poles(modes, selection.moving, ModeSet(a.rows(), 1));
    const std::vector<Complex> all = joined(poles, kept);
    if (!time.discrete) time = TimeBase(options.discrete, all);

    const Resolution resolution(a, time, options.interrupt);
    Contest contest(task, all, time);
    Driver driver(task, verdict, resolution, contest);
    driver.run_on_some(modes, selection);
    Placement result = conclude(contest, driver.fixed_poles(), poles, selection.left_out, time);
    result.kept_poles = std::move(kept);
    return result;
}

}  // namespace polewright::detail
