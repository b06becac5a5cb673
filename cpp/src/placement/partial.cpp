// In a Schur form with the kept poles first, a gain on the last states alone leaves them where they
// are (Varga, "A Schur method for pole assignment").
#include "placement/partial.hpp"

#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "multi_input/multi_input.hpp"
#include "placement/fixed_poles.hpp"

namespace polewright::detail {
namespace {

/// Marks all but the `count` poles that lie least inside the region. Poles within `edge` of the
/// boundary may go either way, so that the length of the request decides for them.
std::vector<int> choose_kept(const std::vector<Complex>& poles, const Region& keep, Index count,
                             double edge) {
    std::vector<double> depths;
    std::vector<Complex> outside;
    std::vector<Complex> on_edge;
    for (const Complex pole : poles) {
        const double depth = std::min(keep.depth(pole), keep.depth(std::conj(pole)));
        if (depth < -edge && keep.depth(pole) > edge) {
            throw InputError("keep holds the pole " + to_text(pole) +
                             " of A without its conjugate; a real gain moves both or neither");
        }
        depths.push_back(depth);
        if (depth <= edge) (depth < -edge ? outside : on_edge).push_back(pole);
    }
    std::vector<Index> order = first_indices(length(poles));
    std::stable_sort(order.begin(), order.end(),
                     [&](Index i, Index j) { return depths[i] < depths[j]; });

    const bool fits = count >= length(outside) && count <= length(outside) + length(on_edge);
    if (!fits || (count > 0 && poles[order[count - 1]].imag() > 0)) {
        std::string message = "poles holds " + counted(count, "value") + ", but A has " +
                              counted(length(outside), "pole") + " outside keep";
        if (!outside.empty()) message += " (" + to_text(outside) + ")";
        if (!on_edge.empty())
            message += " and " + std::to_string(on_edge.size()) + " on its edge (" +
                       to_text(on_edge) + ")";
        throw InputError(message + "; it must hold one for each pole that is to move");
    }
    std::vector<int> kept(poles.size(), 1);
    for (Index k = 0; k < count; ++k) kept[order[k]] = 0;
    return kept;
}

/// Poles that scatter about zero with a mean of zero are a repeated zero. Left as computed, each
/// would be checked against its own size, which is rounding.
void gather_at_zero(std::vector<Complex>& poles, double radius, double rounding) {
    Complex sum = 0;
    Index count = 0;
    for (const Complex pole : poles) {
        if (std::abs(pole) > radius) continue;
        sum += pole;
        ++count;
    }
    if (count < 2 || std::abs(sum) > rounding) return;
    std::replace_if(
        poles.begin(), poles.end(), [radius](Complex z) { return std::abs(z) <= radius; }, 0);
}

/// Places through those combinations of the inputs that act on the pair by more than `noise`.
/// Balancing would take the others for inputs in small units.
Placement place_through_real_inputs(MatrixView a, Matrix b, const std::vector<Shift>& shifts,
                                    double noise, const PlaceOptions& options) {
    if (b.cols() <= 1 || b.rows() == 0) return place_any_inputs(a, b, shifts, options);
    Matrix scratch = b;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
    const Index rank =
        1 + std::count_if(values.begin() + 1, values.end(), [&](double x) { return x > noise; });
    const MatrixView combinations = part(right, 0, 0, rank, b.cols()).transposed();
    Placement result = place_any_inputs(a, lapack::product(b, combinations), shifts, options);
    result.gain = lapack::product(combinations, result.gain);
    return result;
}

}  // namespace

Placement place_outside(MatrixView a, MatrixView b, const std::vector<Complex>& poles,
                        const Region& keep, const PlaceOptions& options) {
    // The verdict comes first: after the Schur reduction, an input of zero would be one of
    // rounding.
    Decomposition parts = decompose(a, b, options.tol, options.interrupt);
    const Index n = parts.dimension();
    const int time = parts.scaling.time;
    Matrix triangular = parts.a;
    Matrix vectors(n, n);
    std::vector<Complex> open = lapack::schur(triangular, vectors);
    for (Complex& pole : open) pole = scale_binary(pole, time);
    require_in_range(open, "a pole of A");
    const std::vector<Complex> fixed = parts.fixed_poles();
    open.insert(open.end(), fixed.begin(), fixed.end());

    // A double pole on the edge scatters by the square root of the rounding.
    const double size =
        std::clamp(std::ldexp(frobenius_norm(parts.a), time), parts.fixed_norm, 0x1p1023);
    const double edge = 1e-7 * size;
    const std::vector<int> kept = choose_kept(open, keep, length(poles), edge);
    std::vector<Complex> kept_poles;
    std::vector<Complex> wanted = poles;
    for (Index i = 0; i < length(open); ++i) {
        if (kept[i] != 0) kept_poles.push_back(open[i]);
        if (kept[i] != 0 && i >= n) wanted.push_back(open[i]);
    }
    std::vector<Shift> free = without_fixed_poles(pair_conjugates(wanted), parts);
    scale_shifts(free, -time);
    require_in_range(as_poles(free), "the gain");

    if (!lapack::reorder_schur(triangular, vectors, kept)) {
        throw ConvergenceError(
            "poles of A on the two sides of the edge of keep are too close to separate");
    }
    const Index moved = std::count(kept.begin(), kept.begin() + n, 0);
    const MatrixView last = part(vectors, 0, n - moved, n, moved).transposed();
    Placement result = place_through_real_inputs(
        part(triangular, n - moved, n - moved, moved, moved), lapack::product(last, parts.b), free,
        100 * parts.tol * frobenius_norm(parts.b), options);
    result.gain = parts.undo_gain(lapack::product(result.gain, last));
    require_in_range(result.gain, "the gain");
    result.uncontrollable_poles = fixed;
    gather_at_zero(kept_poles, edge, default_tolerance(a.rows()) * size);
    result.kept_poles = std::move(kept_poles);
    return result;
}

}  // namespace polewright::detail
