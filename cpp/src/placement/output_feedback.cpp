// The public entry points of output feedback: each checks its arguments, and calls a driver.
#include "polewright/output_feedback.hpp"

#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "placement/output_search.hpp"

namespace polewright {
namespace {

void require_search(MatrixView a, MatrixView b, MatrixView c, const FeedbackOptions& options) {
    detail::require_system(a, b, c);
    if (options.feedthrough) detail::require_matrix(*options.feedthrough, "D", c.rows(), b.cols());
    if (options.pattern) detail::require_matrix(*options.pattern, "pattern", b.cols(), c.rows());
    if (options.near_gain) detail::require_matrix(*options.near_gain, "near", b.cols(), c.rows());
    if (options.max_evaluations)
        detail::require_positive(*options.max_evaluations, "max_evaluations");
    detail::require_tolerance(options.tol, "tol");
}

}  // namespace

Placement place_output(MatrixView a, MatrixView b, MatrixView c, const std::vector<Complex>& poles,
                       const FeedbackOptions& options) {
    const detail::DefaultArithmetic arithmetic;
    require_search(a, b, c, options);
    detail::require_finite(poles, "poles");
    if (detail::length(poles) > a.rows()) {
        throw InputError("poles may hold at most " + detail::counted(a.rows(), "value") +
                         ", one for each state, but holds " + std::to_string(poles.size()));
    }
    return detail::OutputSearch(a, b, c, poles, options, false).for_poles(poles, false);
}

Placement place_in_region(MatrixView a, MatrixView b, MatrixView c,
                          const std::vector<Region>& regions, const FeedbackOptions& options) {
    const detail::DefaultArithmetic arithmetic;
    require_search(a, b, c, options);
    if (regions.empty()) throw InputError("region must hold at least one region, but is empty");
    return detail::OutputSearch(a, b, c, {}, options, false).for_regions(regions);
}

Placement place_in_region(MatrixView a, MatrixView b, const std::vector<Region>& regions,
                          const FeedbackOptions& options) {
    detail::require_square(a, "A");
    return place_in_region(a, b, detail::identity(a.rows()), regions, options);
}

}  // namespace polewright
