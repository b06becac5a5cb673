#include "placement/multi/robust.hpp"

#include "core/lbfgs.hpp"
#include "lapack/lapack.hpp"
#include "placement/multi/band_pair.hpp"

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

/// The admissible vectors of one pole, in a basis whose x are orthonormal in the metric.
struct Subspace {
    Shift pole;
    Index copies;
    ComplexMatrix from_admissible;
    Matrix basis;  ///< In real form, with x above g.

    Index parts() const { return pole.imag == 0 ? 1 : 2; }
};

Subspace make_subspace(BandPair& pair, const Level& level, MatrixView to_states,
                       MatrixView to_inputs) {
    const Index n = pair.order();
    const Index r = pair.inputs();
    const Matrix all = real_form(AdmissibleVectors(pair, level.pole).all(), level.pole);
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
    const ComplexMatrix basis = lapack::product(joined, map);
    return {level.pole, level.width, std::move(map), real_form(basis, level.pole)};
}

/// (1 - w) log |X^-1|_F + w log |K|_F, as a function of each eigenvector's coordinates in its
/// subspace. A pair enters X as sqrt(2) times its real and imaginary parts, which has the same
/// norms.
class Conditioning {
public:
    Conditioning(const std::vector<Subspace>& subspaces, Index order, double gain_weight)
        : subspaces_(subspaces),
          n_(order),
          weight_(gain_weight),
          columns_(subspaces.front().basis.rows(), order),
          slopes_(columns_.rows(), order),
          pull_(columns_.rows(), order),
          gain_(columns_.rows() - order, order) {}

    double operator()(const Point& point, Point& gradient) {
        for_each_vector([&](const Subspace& space, Index column, Index offset) {
            form_columns(space, &point[offset],
                         Block(columns_).part(0, column, columns_.rows(), space.parts()));
        });
        const Block inverse = Block(columns_).part(0, 0, n_, n_);
        if (!lapack::invert(inverse) || largest_entry(inverse) > 0x1p150) return infinity;

        // With Y = X^-1 and K = G Y, the slopes in X and G are -(p Y'Y + q K'K) Y' and q K Y'.
        const double size = frobenius_norm(inverse);
        double value = (1 - weight_) * std::log(size);
        const Block pull = Block(pull_).part(0, 0, n_, n_);
        lapack::multiply(-(1 - weight_) / (size * size), inverse.view().transposed(), inverse, 0,
                         pull);
        if (weight_ > 0) {
            lapack::multiply(1, part(columns_, n_, 0, gain_.rows(), n_), inverse, 0, gain_);
            if (largest_entry(gain_) > 0x1p400) return infinity;
            const double gain_size = std::hypot(frobenius_norm(gain_), 0x1p-200);
            const double q = weight_ / (gain_size * gain_size);
            value += weight_ * std::log(gain_size);
            lapack::multiply(-q, gain_.view().transposed(), gain_, 1, pull);
            for (Index j = 0; j < n_; ++j) {
                for (Index i = 0; i < gain_.rows(); ++i) pull_(n_ + i, j) = q * gain_(i, j);
            }
        }
        lapack::multiply(1, pull_, inverse.view().transposed(), 0, slopes_);
        for_each_vector([&](const Subspace& space, Index column, Index offset) {
            pull_back(space, &point[offset],
                      part(slopes_, 0, column, slopes_.rows(), space.parts()), &gradient[offset]);
        });
        return value;
    }

    /// Calls visit(subspace, first column in X, first coordinate) for each eigenvector.
    template <class Visit>
    void for_each_vector(const Visit& visit) const {
        Index column = 0;
        Index offset = 0;
        for (const Subspace& space : subspaces_) {
            for (Index copy = 0; copy < space.copies; ++copy) {
                visit(space, column, offset);
                column += space.parts();
                offset += space.basis.cols();
            }
        }
    }

private:
    static double norm(const double* c, Index count) {
        double squares = 0;
        for (Index i = 0; i < count; ++i) squares += c[i] * c[i];
        return std::sqrt(squares);
    }

    void form_columns(const Subspace& space, const double* c, Block columns) {
        const Index count = space.basis.cols();
        const double factor = std::sqrt(static_cast<double>(space.parts())) / norm(c, count);
        small_.resize(2 * count);
        for (Index i = 0; i < count; i += space.parts()) {
            small_[i] = c[i];
            if (space.parts() == 1) continue;
            small_[i + 1] = -c[i + 1];
            small_[count + i] = c[i + 1];
            small_[count + i + 1] = c[i];
        }
        lapack::multiply(factor, space.basis,
                         MatrixView::column_major(small_.data(), count, space.parts()), 0, columns);
    }

    /// The transpose of `form_columns`.
    void pull_back(const Subspace& space, const double* c, MatrixView slopes, double* gradient) {
        const Index count = space.basis.cols();
        const double size = norm(c, count);
        small_.resize(2 * count);
        const Block s(small_.data(), count, space.parts(), count);
        lapack::multiply(std::sqrt(static_cast<double>(space.parts())) / size,
                         space.basis.view().transposed(), slopes, 0, s);
        for (Index i = 0; i < count; i += space.parts()) {
            gradient[i] = s(i, 0);
            if (space.parts() == 1) continue;
            gradient[i] += s(i + 1, 1);
            gradient[i + 1] = s(i, 1) - s(i + 1, 0);
        }
        double radial = 0;
        for (Index i = 0; i < count; ++i) radial += gradient[i] * c[i];
        for (Index i = 0; i < count; ++i) gradient[i] -= radial / (size * size) * c[i];
    }

    const std::vector<Subspace>& subspaces_;
    Index n_;
    double weight_;
    Matrix columns_;  // X above G
    Matrix slopes_;
    Matrix pull_;
    Matrix gain_;
    std::vector<double> small_;
};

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
    std::vector<Subspace> subspaces;
    subspaces.reserve(levels.size());
    for (const Level& level : levels) {
        subspaces.push_back(make_subspace(pair, level, to_states, to_inputs));
        if (interrupt) interrupt();
    }

    Conditioning conditioning(subspaces, n, gain_weight);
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
    RobustGain result;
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
