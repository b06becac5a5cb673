#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/text.hpp"
#include "placement/evaluate/evaluator.hpp"

namespace polewright::detail {
namespace {

Matrix blend(MatrixView x, double share, MatrixView y) {
    Matrix result(x);
    multiply_entries(Block(result), 0.5);
    add_multiple(share, y, result);
    return result;
}

}  // namespace

Midpoint evaluate_midpoint(const Design& first, const Design& second, TimeBase time,
                           const Interrupt& interrupt) {
    std::vector<Complex> poles = first.poles;
    const std::vector<Index> partner = match_poles(poles, second.poles, interrupt);
    for (Index i = 0; i < length(poles); ++i)
        poles[i] += (second.poles[partner[i]] - poles[i]) / 2.0;
    const Matrix a = blend(first.a, 0.5, second.a);
    const Matrix b = blend(first.b, 0.5, second.b);
    PlaceOptions options;
    options.eigenvector_condition = false;
    options.interrupt = interrupt;
    if (first.e || second.e) {
        const Matrix unit = identity(a.rows());
        options.e = blend(first.e.value_or(unit), 0.5, second.e.value_or(unit));
    }
    const Problem problem(a, b, {}, std::move(options));
    const Evaluator evaluator(problem, std::move(poles), time);
    const double step = 2 * size_of(blend(first.gain, -0.5, second.gain)) /
                        std::max({size_of(first.gain), size_of(second.gain), 0x1p-1000});

    // Interpolation errs by far more than rounding, so only a miss is worth a closer look.
    const Matrix gain = blend(first.gain, 0.5, second.gain);
    Score score(poles_in_double(problem.loop(gain), evaluator.target.poles), evaluator.target,
                interrupt);
    if (score.unstable || score.miss > allowed_miss) score = evaluator.evaluate(gain).score;

    Midpoint result{score.miss, {}};
    const bool jumps = step > largest_step && score.miss > allowed_miss;
    if (jumps) result.warning = "the gain jumps by " + percent(step) + ", and ";
    if (score.unstable) {
        result.warning += "the interpolated gain is unstable, with a pole at " +
                          to_text(score.poles[*score.unstable], time.discrete ? 9 : 4);
    } else if (jumps || score.miss > 10 * allowed_miss) {
        result.warning += "the interpolated gain misses a pole by " + percent(score.miss);
    }
    if (!result.warning.empty())
        result.warning +=
            "; refine the grid there, or look for a plant between them that feedback cannot move";
    return result;
}

}  // namespace polewright::detail
