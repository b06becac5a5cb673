#include "placement/multi/robust.hpp"

#include "lapack/lapack.hpp"
#include "placement/multi/band_pair.hpp"
#include "placement/multi/conditioning.hpp"

namespace polewright::detail {
namespace {

/// The effort, which keeps the search near 10^10 operations once n is large.
struct Effort {
    Index starts;
    Index iterations;

    explicit Effort(Index n)
        : starts(n <= 8 ? 4 : 1),
          iterations(std::clamp<Index>(2'000'000'000 / (n * n * n), 30, 200)) {}
};

Subspace make_subspace(const AdmissibleVectors& admissible, const Level& level,
                       MatrixView to_states, MatrixView to_inputs) {
    const Index n = to_states.rows();
    const Index r = to_inputs.cols();
    const Matrix all = real_form(admissible.all(), level.pole);
    Matrix measured(n + to_inputs.rows(), all.cols());
    lapack::multiply(1, to_states, part(all, r, 0, n, all.cols()), 0,
                     Block(measured).part(0, 0, n, all.cols()));
    lapack::multiply(1, to_inputs, part(all, 0, 0, r, all.cols()), 0,
                     Block(measured).part(n, 0, to_inputs.rows(), all.cols()));

    ComplexMatrix joined = complex_form(measured, level.pole);
    auto [map, sizes] = right_singular_vectors(rows_of(joined, 0, n), level.pole);
    for (Index j = 0; j < r; ++j) {
        const double size = std::max({sizes[j], epsilon * sizes[0], 0x1p-400});
        for (Index i = 0; i < r; ++i) map(i, j) /= size;
    }
    const Matrix basis = real_form(lapack::product(joined, map), level.pole);
    Matrix padded(Storage::padded(basis.rows()), basis.cols());
    copy(basis, Block(padded).part(0, 0, basis.rows(), basis.cols()));
    return {level.pole, level.width, std::move(map), std::move(padded)};
}

/// The balanced g above x, for the eigenvectors at `point`. The subspaces are swept
/// again, since keeping them in both metrics would double the memory.
Matrix balanced_vectors(BandPair& pair, const std::vector<Subspace>& subspaces,
                        const Point& point) {
    const Index n = pair.order();
    const Index r = pair.inputs();
    Matrix stacked(r + n, n);
    Index column = 0;
    for (const Subspace& space : subspaces) {
        const Index parts = space.parts();
        ComplexMatrix chosen(r, space.copies);
        for (Index e = 0; e < r * space.copies; ++e) {
            const Index at = (column * r) + (e * parts);
            chosen.data()[e] = {point[at], parts == 1 ? 0 : point[at + 1]};
        }
        const ComplexMatrix coefficients = lapack::product(space.from_admissible, chosen);
        const Matrix found =
            real_form(AdmissibleVectors(pair, space.pole).combine(coefficients), space.pole);
        for (Index j = 0; j < found.cols(); j += parts, column += parts) {
            const Block target = Block(stacked).part(0, column, r + n, parts);
            copy(part(found, 0, j, r + n, parts), target);
            const double size = largest_entry(target.part(r, 0, n, parts));
            if (size > 0) scale_binary(target, -exponent_of(size));
        }
    }
    return stacked;
}

}  // namespace

RobustGain place_robustly(MatrixView a, MatrixView b, const std::vector<Level>& levels,
                          const Metric& metric, double gain_weight, const Interrupt& interrupt) {
    const Index n = a.rows();
    const Index r = b.cols();
    BandPair pair(a, b, interrupt);
    const Matrix to_states = lapack::product(metric.states, pair.basis());
    const MatrixView to_inputs =
        part(metric.inputs, 0, 0, gain_weight > 0 ? metric.inputs.rows() : 0, r);
    RobustGain result;
    std::vector<Subspace> subspaces;
    subspaces.reserve(levels.size());
    for (const Level& level : levels) {
        const AdmissibleVectors admissible(pair, level.pole);
        result.least_pivot = std::min(result.least_pivot, admissible.least_pivot());
        subspaces.push_back(make_subspace(admissible, level, to_states, to_inputs));
        if (interrupt) interrupt();
    }

    Conditioning conditioning(subspaces, n, to_inputs.rows(), gain_weight);
    const Objective objective = [&](const Point& point, Point& gradient) {
        if (interrupt) interrupt();
        return conditioning(point, gradient);
    };
    const Effort effort(n);
    const Matrix starts = uniform_matrix(n * r, effort.starts, 0);
    Minimum best;
    for (Index k = 0; k < effort.starts; ++k) {
        Minimum found =
            minimize(objective, {&starts(0, k), &starts(0, k) + (n * r)}, effort.iterations, 1e-3);
        if (found.value < best.value) best = std::move(found);
    }
    if (best.value == infinity) return result;
    result.optimization = {best.iterations, best.last_decrease};

    // K X = G, solved as X' K' = G'.
    const Matrix stacked = balanced_vectors(pair, subspaces, best.point);
    result.vectors = lapack::product(pair.basis(), part(stacked, r, 0, n, n));
    Matrix system(result.vectors.view().transposed());
    Matrix gain(part(stacked, 0, 0, r, n).transposed());
    Matrix inverse = result.vectors;
    if (!lapack::solve(system, gain) || !lapack::invert(inverse) || largest_entry(gain) == infinity)
        return result;
    result.gain = Matrix(gain.view().transposed());
    if (largest_entry(inverse) < 0x1p500)
        result.condition = frobenius_norm(result.vectors) * frobenius_norm(inverse);
    return result;
}

}  // namespace polewright::detail
