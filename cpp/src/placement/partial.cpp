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

/// Marks all but the `count` poles that lie least inside the region. A pole within its uncertainty
/// of the edge may go either way, so that the length of the request decides for it.
std::vector<int> choose_kept(const std::vector<Complex>& poles,
                             const std::vector<double>& uncertainties, const Region& keep,
                             Index count) {
    std::vector<double> depths;
    std::vector<Complex> outside;
    std::vector<Complex> on_edge;
    for (const Complex pole : poles) {
        const double edge = uncertainties[depths.size()];
        const double depth = std::min(keep.depth(pole), keep.depth(std::conj(pole)));
        if (depth < -edge && keep.depth(pole) > edge) {
            throw InputError("keep holds the pole " + to_text(pole) +
                             " of A without its conjugate; a real gain moves both or neither");
        }
        depths.push_back(std::abs(depth) <= edge ? 0 : depth);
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

/// Trying noise costs three more sets of eigenvalues, so it is done only if a pole is near the
/// edge. It also says which poles are zero: left as computed, those would be checked against
/// rounding.
std::vector<double> find_uncertainties(const std::vector<Complex>& poles, Decomposition& parts,
                                       const Region& keep) {
    const double norm = frobenius_norm(parts.a);
    const double size =
        std::clamp(scale_binary(norm, parts.scaling.time), parts.fixed_norm, 0x1p1023);
    UncertainPoles known = parts.uncertain_poles;
    if (std::any_of(poles.begin(), poles.end(), [&](Complex z) {
            return std::min(std::abs(keep.depth(z)), std::abs(z)) < 1e-3 * size;
        })) {
        const UncertainPoles movable = try_noise(parts.a, 16 * epsilon * norm, parts.scaling.time);
        known.insert(known.end(), movable.begin(), movable.end());
    }
    std::vector<double> uncertainties;
    uncertainties.reserve(poles.size());
    for (const Complex pole : poles) {
        const double own =
            16 * epsilon *
            (length(uncertainties) < parts.dimension() ? std::abs(pole) : parts.fixed_norm);
        uncertainties.push_back(std::max(own, uncertainty_of(pole, known)));
    }
    return uncertainties;
}

/// With no fixed mode the verdict's rotations serve nothing, and would blur a stiff plant's slow
/// poles.
void undo_rotations(MatrixView a, MatrixView b, Decomposition& parts) {
    const Scaling& scaling = parts.scaling;
    Matrix balanced(a);
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i)
            balanced(i, j) =
                scale_binary(a(i, j), scaling.states[j] - scaling.states[i] - scaling.time);
    }
    if (largest_entry(balanced) > 2) return;  // an entry underflowed on the way, and was lost
    parts.a = std::move(balanced);
    parts.basis = identity(a.rows());
    for (Index k = 0; k < b.cols(); ++k) {
        for (Index i = 0; i < a.rows(); ++i)
            parts.b(i, k) = scale_binary(b(i, k), -scaling.states[i] - scaling.inputs[k]);
    }
}

/// Places through those combinations of the inputs that act on the pair by more than `noise`.
/// Balancing would take the others for inputs in small units.
Placement place_through_real_inputs(MatrixView a, const Matrix& b, const std::vector<Shift>& shifts,
                                    double noise, PlaceOptions options) {
    if (b.cols() <= 1 || b.rows() == 0) return place_any_inputs(a, b, shifts, options);
    Matrix scratch = b;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
    const Index rank =
        1 + std::count_if(values.begin() + 1, values.end(), [&](double x) { return x > noise; });
    const MatrixView combinations = part(right, 0, 0, rank, b.cols()).transposed();
    // The gain also drives the kept modes, so the smaller it is, the better for the whole loop.
    if (rank > 1 && options.method == Method::automatic) options.method = Method::deflation;
    Placement result = place_any_inputs(a, lapack::product(b, combinations), shifts, options,
                                        InputUnits::comparable);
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
    if (n == a.rows()) undo_rotations(a, b, parts);
    const int time = parts.scaling.time;
    Matrix triangular = parts.a;
    Matrix vectors(n, n);
    std::vector<Complex> open = lapack::schur(triangular, vectors);
    for (Complex& pole : open) pole = scale_binary(pole, time);
    require_in_range(open, "a pole of A");
    const std::vector<Complex> fixed = parts.fixed_poles();
    open.insert(open.end(), fixed.begin(), fixed.end());

    const std::vector<double> uncertainties = find_uncertainties(open, parts, keep);
    const std::vector<int> kept = choose_kept(open, uncertainties, keep, length(poles));
    std::vector<Complex> kept_poles;
    std::vector<Complex> wanted = poles;
    for (Index i = 0; i < length(open); ++i) {
        // A pole that stands alone is as near as LAPACK can tell. One of a cluster about zero is
        // zero.
        const auto is_zero = [&](Complex z) { return std::abs(z) <= uncertainties[i]; };
        const bool scattered =
            is_zero(open[i]) && std::count_if(open.begin(), open.end(), is_zero) > 1;
        if (kept[i] != 0) kept_poles.push_back(scattered ? 0 : open[i]);
        if (kept[i] != 0 && i >= n) wanted.push_back(open[i]);
    }
    std::vector<Shift> free = without_fixed_poles(pair_conjugates(wanted), fixed, parts);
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

    result.kept_poles = std::move(kept_poles);
    return result;
}

}  // namespace polewright::detail
