#include "placement/judge/check.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/judge/eigenvectors.hpp"
#include "reduction/rates.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

/// Two computations do not agree by chance, so poles this near the request are taken as found.
bool leaves_no_doubt(const Score& score) { return score.is_met() && score.pole_error <= 1e-6; }

}  // namespace

std::vector<Complex> poles_in_double(const Loop& loop, const Target& target, Block vectors) {
    Matrix closed(loop.a);
    const double center = dominant_diagonal(loop.a, target.poles);
    add_to_diagonal(closed, -center);
    lapack::multiply(-1, Matrix(loop.left), Matrix(loop.right), 1, closed);
    require_in_range(closed, "the closed loop");
    std::vector<Complex> values = lapack::eigenvalues(closed, vectors);
    for (Complex& value : values) value += center;
    require_in_range(values, "a pole of the closed loop");
    return values;
}

std::optional<Finding> accept_poles(const std::vector<Complex>& values, const Target& target,
                                    const Interrupt& interrupt) {
    Score score(values, target, find_clusters(target), interrupt);
    if (!leaves_no_doubt(score)) return {};
    return Finding{Grade::met, std::move(score), false, {}, {}};
}

Diagnostics diagnostics_of(Finding found) {
    Diagnostics result = std::move(found.vectors);
    result.poles = std::move(found.score.poles);
    result.pole_error = found.score.pole_error;
    return result;
}

Score shake(const Loop& loop, const Target& target, const Interrupt& interrupt, double error) {
    const Clusters clusters = find_clusters(target);
    std::optional<Score> worst;
    // In a small loop one trial may leave the entries that matter alone.
    const std::uint64_t trials = loop.a.rows() <= 16 ? 2 : 1;
    for (std::uint64_t trial = 0; trial < trials; ++trial) {
        const Matrix a = perturbed(loop.a, error, 3 * trial);
        const Matrix left = perturbed(loop.left, error, (3 * trial) + 1);
        const Matrix right = perturbed(loop.right, error, (3 * trial) + 2);
        std::optional<std::vector<Complex>> values =
            accurate_eigenvalues(a, left, right, interrupt);
        if (!values) values = poles_in_double({a, left, right}, target, {});
        Score score(*values, target, clusters, interrupt);
        if (!worst || score.worst.severity > worst->worst.severity) worst = std::move(score);
    }
    return std::move(*worst);
}

Finding examine(const Loop& loop, const Target& target, bool with_vectors,
                const Interrupt& interrupt) {
    const Index n = loop.a.rows();
    Matrix vectors = with_vectors ? Matrix(n, n) : Matrix();
    const std::vector<Complex> values = poles_in_double(loop, target, vectors);
    if (interrupt) interrupt();
    const Clusters clusters = find_clusters(target);
    Finding found{Grade::met, Score(values, target, clusters, interrupt), false, {}, {}};
    if (with_vectors) {
        found.vectors.poles = found.score.poles;
        describe_eigenvectors(vectors, values, found.score.partner, clusters, target.scales,
                              found.vectors);
    }
    if (leaves_no_doubt(found.score)) return found;

    // LAPACK's errors are small beside the whole loop, and can be far larger than what rounding its
    // entries does. So they are no evidence against the gain, only cause to look closer.
    const bool may_be_fragile = found.score.worst.severity > 0.01 || found.score.unstable;
    if (const auto accurate = accurate_eigenvalues(loop.a, loop.left, loop.right, interrupt)) {
        found.score = Score(*accurate, target, clusters, interrupt);
        found.is_accurate = true;
    }
    if (!found.score.is_met()) {
        found.grade = Grade::missed;
    } else if (may_be_fragile && found.is_accurate) {
        found.shaken = shake(loop, target, interrupt);
        if (found.shaken->worst.severity > 1) found.grade = Grade::fragile;
    }
    return found;
}

}  // namespace polewright::detail
