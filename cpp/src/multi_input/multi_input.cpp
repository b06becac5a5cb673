#include "multi_input/multi_input.hpp"

#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "multi_input/candidates.hpp"
#include "multi_input/deflation.hpp"
#include "placement/fixed_poles.hpp"
#include "placement/single_input.hpp"

namespace polewright::detail {
namespace {

/// The robust method keeps n^2 r doubles. "auto" does not go past a gigabyte of them.
constexpr Index most_robust_entries = Index{1} << 27;

[[noreturn]] void refuse_robust() {
    throw InputError(
        "method 'robust' needs independent eigenvectors, but these poles are repeated more "
        "often than the inputs can give them; use method 'auto' or 'deflation'");
}

/// With one independent input the closed loop is unique, and every method is the thesis's.
Placement through_one_input(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                            PlaceOptions options) {
    const Method asked = options.method;
    const bool is_general = asked == Method::robust || asked == Method::deflation;
    if (is_general) options.method = Method::implicit_shift;
    Placement result = place_single_input(a, b, shifts, options);
    if (asked == Method::robust && result.uncontrollable_poles.empty() && has_repeated_pole(shifts))
        refuse_robust();
    if (is_general) result.method = asked;
    return result;
}

/// The columns of B are multiples of one. Places through the longest, and shares the gain out.
Placement through_parallel_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                                  const PlaceOptions& options) {
    Index row = 0;
    Index column = 0;
    for (Index k = 0; k < b.cols(); ++k) {
        for (Index i = 0; i < b.rows(); ++i) {
            if (std::abs(b(i, k)) > std::abs(b(row, column)))
                std::tie(row, column) = std::pair(i, k);
        }
    }
    Placement result = through_one_input(a, part(b, 0, column, b.rows(), 1), shifts, options);
    Matrix shares(b.cols(), 1);
    if (b.rows() > 0 && b(row, column) != 0) {
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) = b(row, k) / b(row, column);
        const double squares = lapack::product(shares.view().transposed(), shares)(0, 0);
        for (Index k = 0; k < b.cols(); ++k) shares(k, 0) /= squares;
    }
    result.gain = lapack::product(shares, result.gain);
    return result;
}

void require_options_for_many_inputs(const PlaceOptions& options, Index rank) {
    const std::string but =
        " one input or output, but there are " + counted(rank, "independent one");
    if (options.method != Method::automatic && options.method != Method::robust &&
        options.method != Method::deflation) {
        throw InputError("methods 'implicit', 'explicit', 'datta' and 'bru' are for" + but);
    }
    if (options.precision == Precision::extended)
        throw InputError("precision 'extended' is for" + but);
    if (options.sensitivity) throw InputError("sensitivity is defined for" + but);
}

/// With distinct poles deflation needs no ranks, so a large pair is spared the verdict unless a
/// small pivot or a huge gain gives cause.
std::optional<Matrix> deflate_without_verdict(const Balanced& pair, const PlaceOptions& options) {
    if (pair.a.rows() <= 64 || has_repeated_pole(pair.shifts)) return {};
    std::vector<Level> levels;
    levels.reserve(pair.shifts.size());
    for (const Shift shift : pair.shifts) levels.push_back({shift, 1, false});
    const DeflatedGain found = place_by_deflation(pair.a, pair.combined, levels, options.interrupt);
    const double weak = suspicion_threshold(options.tol);
    if (found.least_pivot < weak * pair.norm || !(largest_entry(found.gain) * weak < pair.norm))
        return {};
    return lapack::product(pair.combinations, found.gain);
}

Placement finish(const Balanced& pair, const Candidate& candidate) {
    Placement result;
    result.gain = pair.user_gain(candidate.gain);
    result.method = candidate.method;
    result.precision = Precision::double_precision;
    result.optimization = candidate.optimization;
    return result;
}

}  // namespace

Placement place_any_inputs(MatrixView a, MatrixView b, const std::vector<Shift>& shifts,
                           const PlaceOptions& options, InputUnits units) {
    if (b.cols() <= 1) return through_one_input(a, b, shifts, options);
    if (a.rows() == 0) return through_parallel_inputs(a, b, shifts, options);
    Balanced pair(a, b, shifts, options, units);
    if (pair.rank() <= 1) return through_parallel_inputs(a, b, shifts, options);
    require_options_for_many_inputs(options, pair.rank());

    const bool too_large = a.rows() * a.rows() * pair.rank() > most_robust_entries;
    const bool deflate =
        options.method == Method::deflation || (options.method == Method::automatic && too_large);
    if (deflate) {
        if (std::optional<Matrix> gain = deflate_without_verdict(pair, options)) {
            return finish(pair, {std::move(*gain), Method::deflation, {}, infinity});
        }
    }

    const Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    if (parts.dimension() < a.rows()) {
        return place_movable_part(a, b, shifts, parts, [&](auto a1, auto b1, const auto& free) {
            return place_any_inputs(a1, b1, free, options, units);
        });
    }
    // The verdict balances without the poles, and at the threshold may count one input more.
    std::vector<Index> indices = parts.indices();
    while (length(indices) > pair.rank()) {
        indices.front() += indices.back();
        indices.pop_back();
    }
    const JordanPlan plan = plan_jordan_structure(pair.shifts, indices);
    if (options.method == Method::robust && !plan.diagonalizable) refuse_robust();
    if (deflate || !plan.diagonalizable)
        return finish(pair, by_deflation(pair, plan, options.interrupt));
    return finish(pair, robust_or_better(pair, plan, options));
}

}  // namespace polewright::detail
