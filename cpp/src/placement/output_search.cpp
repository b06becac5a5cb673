#include "placement/output_search.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "lapack/lapack.hpp"
#include "placement/judge/words.hpp"

namespace polewright::detail {
namespace {

Matrix all_free(Index rows, Index cols) {
    Matrix pattern(rows, cols);
    std::fill_n(pattern.data(), rows * cols, 1.0);
    return pattern;
}

std::vector<Complex> or_own(const std::vector<Complex>& poles, Matrix a) {
    return poles.empty() ? lapack::eigenvalues(a) : poles;
}

Index default_budget(Index n) {
    return std::clamp<Index>(400'000'000 / std::max<Index>(n * n * n, 1), 1000, 50'000);
}

/// Empty unless C has full column rank, in units where its rows and columns are alike.
std::optional<Matrix> left_inverse(const Matrix& c) {
    const Index n = c.cols();
    if (c.rows() < n || n == 0) return {};
    Matrix scaled = c;
    std::vector<int> rows(c.rows());
    std::vector<int> columns(n);
    for (Index j = 0; j < n; ++j) columns[j] = normalize(Block(scaled).part(0, j, c.rows(), 1));
    for (Index i = 0; i < c.rows(); ++i) rows[i] = -normalize(Block(scaled).part(i, 0, 1, n));
    Matrix left;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scaled, &left, &right);
    if (!(values.back() > default_tolerance(n) * values.front())) return {};
    for (Index j = 0; j < n; ++j)
        multiply_entries(Block(left).part(0, j, c.rows(), 1), 1 / values[j]);
    return in_units(lapack::product(left, right).view().transposed(), columns, rows);
}

}  // namespace

OutputSearch::OutputSearch(MatrixView a, MatrixView b, MatrixView c,
                           const std::vector<Complex>& poles, const FeedbackOptions& options,
                           bool observer)
    : a_(a),
      b_(b),
      c_(c),
      d_(options.feedthrough && largest_entry(*options.feedthrough) > 0 ? *options.feedthrough
                                                                        : Matrix()),
      given_{a_, b_, c_, d_},
      options_(options),
      observer_(observer),
      pattern_(options.pattern ? *options.pattern : all_free(b.cols(), c.rows())),
      center_(options.near_gain.value_or(Matrix(b.cols(), c.rows()))),
      minimal_(minimal_part(a_, b_, c_, options.tol, options.interrupt)),
      plant_(minimal_, d_, pattern_, or_own(poles, minimal_.a), options.interrupt),
      stuck_(find_stuck_poles(given_, minimal_, plant_, options.interrupt)),
      budget_(options.max_evaluations.value_or(default_budget(minimal_.a.rows())), options.progress,
              options.interrupt) {
    bool is_free = true;
    for (Index e = 0; e < b.cols() * c.rows(); ++e) {
        if (pattern_.data()[e] != 0) continue;
        center_.data()[e] = 0;
        is_free = false;
    }
    if (is_free) reader_ = left_inverse(c_);
}

std::optional<Matrix> OutputSearch::through_states(const std::vector<Complex>& poles,
                                                   std::optional<bool> discrete) const {
    if (!reader_) return {};
    PlaceOptions options;
    options.eigenvector_condition = false;
    options.discrete = discrete;
    options.tol = options_.tol;
    options.interrupt = options_.interrupt;
    try {
        if (options_.near_gain) options.near_gain = gain_on_states(given_, center_);
        Matrix wanted = place(a_, b_, poles, options).gain;
        Matrix direct = lapack::product(wanted, *reader_);
        lapack::multiply(-1, direct, c_, 1, wanted);
        lapack::multiply(1, wanted, *reader_, 1, direct);
        Matrix gain = given_.with_feedthrough(direct);
        if (largest_entry(gain) < infinity) return gain;
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the search then has its turn
    }
    return {};
}

/// Random starts take sizes from an ever wider range.
Matrix OutputSearch::start(Index count) const {
    Matrix gain = plant_.from_user(center_);
    if (count == 0) return gain;
    const std::uint64_t seed =
        (options_.seed * 0x9E3779B97F4A7C15U) + (2 * static_cast<std::uint64_t>(count));
    const double range = std::min(0.5 + (0.1 * static_cast<double>(count)), 4.0);
    const double size = 0.5 * std::pow(10, range * uniform_matrix(1, 1, seed)(0, 0));
    add_multiple(1, plant_.random_gain(seed + 1, size), gain);
    return gain;
}

Matrix OutputSearch::for_user(MatrixView gain) const {
    Matrix result = plant_.to_user(gain);
    for (Index e = 0; e < gain.rows() * gain.cols(); ++e) {
        if (plant_.freedom().data()[e] == 0) result.data()[e] = center_.data()[e];
    }
    return result;
}

double OutputSearch::error_to_ill_posed(const Matrix& gain) const {
    Matrix pull = given_.posedness(gain, given_.without_feedthrough(gain)).second;
    for (Index e = 0; e < gain.rows() * gain.cols(); ++e) pull.data()[e] *= gain.data()[e];
    return 1 / frobenius_norm(pull);
}

void OutputSearch::keep_better(std::optional<Candidate>& best, Candidate other) {
    if (!best || other.rank < best->rank) best = std::move(other);
}

Placement OutputSearch::answer(Matrix gain, const std::vector<Complex>& request,
                               const std::vector<Complex>& found, TimeBase time) const {
    budget_.report();
    Placement result;
    result.method = Method::search;
    result.precision = Precision::double_precision;
    result.objective = options_.near_gain ? Objective::near_gain : Objective::gain;
    result.discrete = time.discrete;
    result.uncontrollable_poles = stuck_.all();
    result.free_poles = without_nearest(found, request);
    result.requested_poles = request;
    result.requested_poles.insert(result.requested_poles.end(), result.free_poles.begin(),
                                  result.free_poles.end());
    result.diagnostics = Diagnostics{result.requested_poles, 0, {}, {}, {}};
    if (!request.empty()) {
        const Matrix on_states = gain_on_states(given_, gain);
        const Loop loop = observer_ ? Loop{a_.view().transposed(), on_states.view().transposed(),
                                           b_.view().transposed(), true}
                                    : Loop{a_, b_, on_states};
        const Target target(a_, result.requested_poles, time, options_.interrupt);
        std::optional<Finding> finding = accept_poles(found, target, options_.interrupt);
        if (!finding) finding = examine(loop, target, false, options_.interrupt);
        result.diagnostics = report(std::move(*finding), loop, target, &result, options_.interrupt);
    }
    if (const double error = error_to_ill_posed(gain); error < least_posedness) {
        add_reason(result.diagnostics->warning,
                   "I + K D is nearly singular: an error of " + percent(error) +
                       " in the gain can send a pole through infinity to the unstable side");
    }
    result.gain = std::move(gain);
    return result;
}

std::string OutputSearch::describe(const StuckPoles& stuck, TimeBase time) const {
    const Resolution resolution(a_, time, options_.interrupt);
    std::string text;
    const auto add = [&](const std::vector<Complex>& poles, const char* cause) {
        if (poles.empty()) return;
        const bool one = poles.size() == 1;
        text += std::string(text.empty() ? "" : ", and ") + (one ? "the pole " : "the poles ") +
                to_text(poles, resolution.digits(poles)) + (one ? " of A is " : " of A are ") +
                cause;
    };
    add(stuck.uncontrollable, observer_ ? "unobservable" : "uncontrollable");
    add(stuck.unobservable, "unobservable");
    add(stuck.by_pattern, "fixed by the pattern");
    return text;
}

std::string OutputSearch::describe_effort() const {
    budget_.report();
    return "the search ended after " + counted(budget_.used(), "evaluation");
}

}  // namespace polewright::detail
