#include "placement/descriptor.hpp"

#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/guided.hpp"
#include "placement/judge/pencil_check.hpp"
#include "placement/judge/words.hpp"
#include "placement/multi/pencil_deflation.hpp"
#include "placement/subspace.hpp"
#include "reduction/pencil.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// The plant in balanced units. A sampled one is less its center times E.
struct BalancedPencil {
    double center = 0;
    Matrix a;
    PencilUnits units;
    Matrix e;
    Matrix b;

    BalancedPencil(const Task& task, MatrixView user_e, std::vector<Complex> poles)
        : a(task.a),
          units(centered_units(user_e, std::move(poles))),
          e(units.of(user_e)),
          b(in_units(task.b, units.rows, {})) {
        a = units.of(a);
        require_in_range(b, "B, beside A and E,");
    }

private:
    PencilUnits centered_units(MatrixView user_e, std::vector<Complex> poles) {
        const bool is_near_one =
            !poles.empty() && std::all_of(poles.begin(), poles.end(),
                                          [](Complex z) { return rough_size(z - 1.0) < 0.25; });
        center = is_near_one ? 1 : 0;
        add_multiple(-center, user_e, a);
        require_in_range(a, "A - E");
        for (Complex& pole : poles) pole -= center;
        return {a, user_e, rate_of_pencil(a, user_e, poles)};
    }
};

/// Ranks gains by what they do to the pencil.
class PencilContest {
public:
    PencilContest(const Task& task, MatrixView e, const std::vector<Complex>& given)
        : task_(task), e_(e), given_(given), time_(task.options.discrete, given) {}

    void enter(Placement placed) {
        const MatrixView gain = placed.gain;
        PencilCheck check =
            task_.observer
                ? PencilCheck({task_.a.transposed(), gain.transposed(), task_.b.transposed()},
                              e_.transposed(), placed.requested_poles, time_,
                              task_.options.interrupt)
                : PencilCheck({task_.a, task_.b, gain}, e_, placed.requested_poles, time_,
                              task_.options.interrupt);
        const bool wins =
            !check_ || (check.is_met() != check_->is_met()
                            ? check.is_met()
                            : 10 * check.miss() < check_->miss() ||
                                  (check.miss() < 30 * check_->miss() &&
                                   30 * check.typical_miss() < check_->typical_miss()));
        if (!wins) return;
        best_ = std::move(placed);
        check_ = std::move(check);
    }

    bool has_gain() const { return check_.has_value(); }
    bool is_within(double miss) const {
        return check_ && check_->is_met() && check_->miss() <= miss;
    }

    /// `left_out` are fixed poles that stay although nobody asked them to.
    Placement answer(const std::vector<Complex>& left_out) {
        best_.diagnostics.reset();
        best_.discrete = time_.discrete;
        if (task_.options.check && check_) {
            best_.diagnostics = check_->diagnostics(task_.options.eigenvector_condition);
            add_remarks(best_.diagnostics->warning, given_, left_out, time_);
        }
        return std::move(best_);
    }

private:
    const Task& task_;
    MatrixView e_;
    const std::vector<Complex>& given_;
    TimeBase time_;
    Placement best_;
    std::optional<PencilCheck> check_;
};

/// Adds to the gain of `placed` the one that deflation finds for its loop. Returns the least pivot.
double deflate_pencil(const BalancedPencil& plant, Placement& placed, const Interrupt& interrupt) {
    Matrix closed = plant.a;
    lapack::multiply(-1, plant.b, in_units(placed.gain, {}, plant.units.columns), 1, closed);
    require_in_range(closed, "the closed loop");
    Matrix b = plant.b;
    std::vector<int> inputs(b.cols());
    for (Index k = 0; k < b.cols(); ++k) inputs[k] = normalize(Block(b).part(0, k, b.rows(), 1));
    std::vector<Shift> shifts = as_shifts(placed.requested_poles);
    for (Shift& shift : shifts) shift.real -= plant.center;
    const PencilGain found =
        place_on_pencil(std::move(closed), plant.e, b, std::move(shifts), interrupt);
    add_multiple(
        1,
        in_units(in_units(found.gain, inputs, {}).view().transposed(), plant.units.columns, {})
            .view()
            .transposed(),
        placed.gain);
    require_in_range(placed.gain, "the gain");
    return found.least_pivot;
}

/// The verdict, the objectives and the other options are those of the ordinary pair that has the
/// same solutions. Solving for it can lose digits, so its gain is only a proposal.
Placement choose_on_ordinary_pair(const Task& task, MatrixView e,
                                  const std::vector<Complex>& poles) {
    const Index n = task.a.rows();
    const PencilUnits units({}, e, 1);
    Matrix scaled = in_units(e, units.rows, {});
    Matrix both = in_units(side_by_side(task.a, task.b), units.rows, {});
    if (!lapack::solve(scaled, both)) both(0, 0) = infinity;
    require_in_range(both, "A or B, over E,");
    PlaceOptions options = task.options;
    options.e.reset();
    options.eigenvector_condition = false;
    return place_whole(
        {part(both, 0, 0, n, n), part(both, 0, n, n, task.b.cols()), task.observer, options},
        poles);
}

/// Flags the poles that `wish` might select, with plenty of room for their errors.
ModeSet may_move(const std::vector<Complex>& own, const Wish& wish, double center, double rate) {
    const auto slack = [=](Complex z) { return 1e-3 * (std::abs(z - center) + rate); };
    ModeSet chosen(own.size());
    if (wish.rough_values != nullptr && wish.rough_values->size() <= own.size()) {
        for (const Index k : match_poles(*wish.rough_values, own)) chosen[k] = 1;
    }
    for (Index k = 0; wish.rough_values == nullptr && k < length(own); ++k) {
        const double urge =
            wish.keep != nullptr ? -wish.keep->depth(own[k]) : wish.move->depth(own[k]);
        chosen[k] = urge > -slack(own[k]) ? 1 : 0;
    }
    // Integrators too, which are told from slow poles only once they are projected.
    for (Index k = 0; k < length(own); ++k) {
        if (std::abs(own[k] - center) <= 1e-3 * slack(own[k])) chosen[k] = 1;
    }
    ModeSet wider = chosen;
    for (Index k = 0; k < length(own); ++k) {
        for (Index j = 0; chosen[k] != 0 && j < length(own); ++j) {
            const Complex gap(own[j].real() - own[k].real(),
                              std::abs(own[j].imag()) - std::abs(own[k].imag()));
            if (std::abs(gap) <= slack(own[k])) wider[j] = 1;
        }
    }
    return wider;
}

MatrixView checked_e(const Task& task) {
    const MatrixView e = *task.options.e;
    require_matrix(e, "E", task.a.rows(), task.a.rows());
    if (task.options.basis) throw InputError("basis is not offered with E");
    return task.observer ? e.transposed() : e;
}

}  // namespace

Placement place_all_of_pencil(const Task& task, const std::vector<Complex>& poles) {
    const DefaultArithmetic arithmetic;
    const PlaceOptions& options = task.options;
    const MatrixView e = checked_e(task);
    if (is_singular_to_rounding(e)) {
        throw InputError(
            "E is singular, so the plant has fewer poles than states; place_partial moves its "
            "finite ones");
    }
    const BalancedPencil plant(task, e, poles);
    PencilContest contest(task, e, poles);
    const auto deflate = [&](Placement placed, double weakest) {
        try {
            if (deflate_pencil(plant, placed, options.interrupt) > weakest)
                contest.enter(std::move(placed));
        } catch (const ConvergenceError&) {     // NOLINT(bugprone-empty-catch): the others stand
        } catch (const ResultOverflowError&) {  // NOLINT(bugprone-empty-catch)
        }
    };
    Placement fresh;
    fresh.gain = Matrix(task.b.cols(), task.a.rows());
    fresh.requested_poles = poles;
    fresh.method = Method::deflation;
    fresh.precision = Precision::double_precision;
    const bool is_plain = !options.near_gain && !options.eigenvectors && !options.pattern &&
                          !options.sensitivity && !options.tol &&
                          options.method == Method::automatic &&
                          options.precision != Precision::extended &&
                          length(poles) == task.a.rows() && task.b.cols() > 0;
    pair_conjugates(poles);
    if (is_plain && task.b.cols() == 1) {
        deflate(fresh, suspicion_threshold({}));
        if (contest.is_within(1e-12)) return contest.answer({});
    }
    if (task.b.cols() > 1) fresh.objective = Objective::gain;

    Placement chosen;
    try {
        chosen = choose_on_ordinary_pair(task, e, poles);
    } catch (const UncontrollableError&) {
        // An ill-conditioned E can hide from the verdict a link that the pencil has.
        if (is_plain && !contest.has_gain()) deflate(fresh, suspicion_threshold({}));
        if (!contest.is_within(1e-6)) throw;
        return contest.answer({});
    }
    const std::vector<Complex> left_out(chosen.requested_poles.begin() + length(poles),
                                        chosen.requested_poles.end());
    contest.enter(chosen);
    if (!contest.is_within(1e-12) && !options.pattern && task.b.cols() > 0) deflate(chosen, -1);
    if (!contest.is_within(1e-8) && is_plain && options.objective == Objective::automatic &&
        task.b.cols() > 1)
        deflate(fresh, 0);
    return contest.answer(left_out);
}

Placement place_some_of_pencil(const Task& task, const std::vector<Complex>& poles,
                               const Wish& wish) {
    const DefaultArithmetic arithmetic;
    const MatrixView e = checked_e(task);
    const BalancedPencil plant(task, e, poles);
    FinitePart finite = finite_part(plant.a, plant.e, task.options.interrupt);
    lapack::PencilSchur form(std::move(finite.a), std::move(finite.e));
    std::vector<Complex> own = form.values;
    require_in_range(own, "a pole of A");
    double rate = infinity;
    for (Complex& pole : own) pole += plant.center;
    for (const Complex pole : poles)
        rate = pole == plant.center ? rate : std::min(rate, std::abs(pole - plant.center));
    ModeSet kept =
        may_move(own, wish, plant.center, rate < infinity ? rate : rate_of_pencil(task.a, e, {}));
    if (wish.rough_values != nullptr && wish.rough_values->size() > own.size())
        kept.assign(own.size(), 1);
    std::vector<Complex> others;
    for (Index k = 0; k < length(own); ++k) {
        kept[k] = 1 - kept[k];
        if (kept[k] != 0) others.push_back(own[k]);
    }
    if (!form.reorder(kept))
        throw ConvergenceError(
            "poles of A that move are too close to some that stay to be separated");
    const Matrix basis = in_units(
        lapack::product(finite.left,
                        part(form.q, 0, length(others), length(own), length(own) - length(others))),
        plant.units.rows, {});

    PlaceOptions options = task.options;
    options.e.reset();
    options.eigenvector_condition = false;
    Placement result =
        place_on_subspace({basis, lapack::product(Matrix(task.a.transposed()), basis),
                           lapack::product(e.transposed(), basis)},
                          task.b, poles, wish, options);
    for (std::vector<Complex>* list : {&result.kept_poles, &result.requested_poles})
        list->insert(list->end(), others.begin(), others.end());
    if (!options.check) return result;
    const std::string warning = result.diagnostics->warning;
    const TimeBase time(result.discrete ? std::optional(true) : options.discrete,
                        result.requested_poles);
    result.diagnostics = PencilCheck({task.a, task.b, result.gain}, e, result.requested_poles, time,
                                     options.interrupt)
                             .diagnostics(task.options.eigenvector_condition);
    if (result.diagnostics->warning.empty()) result.diagnostics->warning = warning;
    return result;
}

}  // namespace polewright::detail
