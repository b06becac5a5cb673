#include "placement/methods/multi/eigenvector_search.hpp"

#include "controllability/decomposition.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "placement/methods/multi/dense_pencil.hpp"
#include "placement/methods/multi/refine.hpp"

namespace polewright::detail {
namespace {

/// The coordinates of `count` of a subspace's eigenvectors, a column each.
ComplexMatrix read_coordinates(const Subspace& space, const double* c, Index count) {
    ComplexMatrix chosen(space.dimension(), count);
    for (Index e = 0; e < space.dimension() * count; ++e, c += space.parts())
        chosen.data()[e] = {c[0], space.parts() == 1 ? 0 : c[1]};
    return chosen;
}

void append_coordinates(const Subspace& space, const ComplexMatrix& chosen, Point& point) {
    for (Index j = 0; j < chosen.cols(); ++j) {
        double size = 0x1p-900;
        for (Index i = 0; i < chosen.rows(); ++i) size = std::hypot(size, std::abs(chosen(i, j)));
        for (Index i = 0; i < chosen.rows(); ++i) {
            point.push_back(chosen(i, j).real() / size);
            if (space.parts() == 2) point.push_back(chosen(i, j).imag() / size);
        }
    }
}

/// M for which `vectors` M is orthonormal, and its inverse.
std::pair<ComplexMatrix, ComplexMatrix> whitening(ComplexMatrix vectors, Shift pole) {
    auto [map, sizes] = right_singular_vectors(std::move(vectors), pole);
    ComplexMatrix back = adjoint(map.view());
    for (Index j = 0; j < map.cols(); ++j) {
        const double size = std::max({sizes[j], epsilon * sizes[0], 0x1p-400});
        for (Index i = 0; i < map.rows(); ++i) {
            map(i, j) /= size;
            back(j, i) *= size;
        }
    }
    return {std::move(map), std::move(back)};
}

}  // namespace

EigenvectorSearch::EigenvectorSearch(const Balanced& pair, const std::vector<Level>& levels,
                                     Metric metric, const Interrupt& interrupt)
    : pair_(pair),
      band_(pair.a, pair.combined, interrupt),
      metric_(std::move(metric)),
      band_states_(lapack::product(metric_.states, band_.basis())),
      interrupt_(interrupt) {
    for (const Level& level : levels) add(level);
}

Subspace& EigenvectorSearch::add(const Level& level, Index fixed) {
    const Index n = band_.order();
    const Index r = band_.inputs();
    const Index m = metric_.inputs.rows();
    if (levels_.empty() || !is_same_pole(levels_.back().pole, level.pole))
        levels_.push_back({level.pole, 0});
    levels_.back().width += level.width;
    Subspace& space = subspaces_.emplace_back();
    space.pole = level.pole;
    space.copies = level.width;
    Matrix all;
    if (fixed > 0) {
        space.source = DensePencil(band_.a(), band_.b(), level.pole).null_space(fixed);
        all = real_form(space.source, level.pole);
    } else {
        const AdmissibleVectors admissible(band_, level.pole);
        least_pivot_ = std::min(least_pivot_, admissible.least_pivot());
        all = real_form(admissible.all(), level.pole);
    }
    const Index count = all.cols();
    space.basis = Matrix(Storage::padded(n) + Storage::padded(m), count);
    const Block basis(space.basis);
    lapack::multiply(1, band_states_, part(all, r, 0, n, count), 0, basis.part(0, 0, n, count));
    lapack::multiply(1, metric_.inputs, part(all, 0, 0, r, count), 0,
                     basis.part(Storage::padded(n), 0, m, count));
    recombine(space, whitening(states_of(space), level.pole).first);
    if (interrupt_) interrupt_();
    return space;
}

ComplexMatrix EigenvectorSearch::states_of(const Subspace& space) const {
    return complex_form(part(space.basis, 0, 0, band_.order(), space.basis.cols()), space.pole);
}

void EigenvectorSearch::recombine(Subspace& space, const ComplexMatrix& map) {
    space.basis =
        real_form(lapack::product(complex_form(space.basis, space.pole), map), space.pole);
    space.combinations = space.dimension() == 0 ? map : lapack::product(space.combinations, map);
}

void EigenvectorSearch::reweigh(MatrixView weights, Point& point) {
    Point moved;
    Index first = 0;
    for (Subspace& space : subspaces_) {
        ComplexMatrix vectors =
            complex_form(part(space.basis, 0, 0, weights.rows(), space.basis.cols()), space.pole);
        for (Index i = 0; i < weights.rows(); ++i) {
            double weight = 0;
            for (Index k = first; k < first + space.copies; ++k) weight += weights(i, k);
            multiply_entries(ComplexBlock(vectors).part(i, 0, 1, vectors.cols()),
                             std::sqrt(weight));
        }
        // Only the shape matters: the columns of X keep about their size.
        const ComplexMatrix chosen = read_coordinates(space, &point[moved.size()], space.copies);
        ComplexMatrix seen = lapack::product(vectors, chosen);
        const double size = frobenius_norm(seen);
        const bool is_in_range = size > 0x1p-400 && size < 0x1p400;
        multiply_entries(ComplexBlock(vectors), 1 / size);
        const auto [map, back] = whitening(
            is_in_range ? std::move(vectors) : as_complex(identity(space.dimension())), space.pole);
        recombine(space, map);
        append_coordinates(space, lapack::product(back, chosen), moved);
        first += space.copies;
    }
    point = std::move(moved);
}

Point EigenvectorSearch::scattered(std::uint64_t seed) const {
    return nearest(uniform_matrix(band_.order(), band_.order(), seed));
}

Point EigenvectorSearch::like_loop(Matrix closed) const {
    const Index n = closed.rows();
    add_to_diagonal(closed, -pair_.center);
    closed = in_units(closed, pair_.scaling.states, pair_.scaling.states);
    scale_binary(closed, -pair_.scaling.time);
    require_in_range(closed, "the closed loop");
    Matrix vectors(n, n);
    const std::vector<Complex> own = lapack::eigenvalues(closed, vectors);
    const std::vector<Complex> poles = as_poles(pair_.shifts);
    std::vector<Index> columns = match_poles(poles, own, interrupt_);
    // A pair needs its real part first, and two real poles that become a pair serve as its parts.
    for (Index k = 0; k < n; ++k) {
        if (poles[k].imag() > 0 && own[columns[k]].imag() < 0)
            std::swap(columns[k], columns[k + 1]);
    }
    return nearest(lapack::product(metric_.states, submatrix(vectors, first_indices(n), columns)));
}

Point EigenvectorSearch::nearest(MatrixView targets) const {
    const Index n = band_.order();
    Point point;
    for_each_vector(subspaces_, [&](const Subspace& space, Index column, Index /*offset*/) {
        const ComplexMatrix target =
            complex_form(part(targets, 0, column, n, space.parts()), space.pole);
        append_coordinates(space, lapack::adjoint_product(states_of(space), target), point);
    });
    return point;
}

Point EigenvectorSearch::point_of(MatrixView gain) const {
    const Index n = band_.order();
    Point point;
    for (const Subspace& space : subspaces_) {
        const Index count = space.basis.cols();
        Matrix defect(part(space.basis, Storage::padded(n), 0, gain.rows(), count));
        lapack::multiply(-1, gain, part(space.basis, 0, 0, n, count), 1, defect);
        if (largest_entry(defect) == infinity) return scattered(0);
        const ComplexMatrix vectors =
            right_singular_vectors(complex_form(defect, space.pole), space.pole).first;
        append_coordinates(space, columns_of(vectors, vectors.cols() - space.copies, space.copies),
                           point);
    }
    return point;
}

Minimum EigenvectorSearch::descend(SubspaceCost& cost, std::vector<Point> starts,
                                   const Descent& descent) const {
    const Cost polled = [&](const Point& point, Point& gradient) {
        if (interrupt_) interrupt_();
        return cost(point, gradient);
    };
    Minimum best;
    for (Point& start : starts) {
        Minimum found = minimize(polled, std::move(start), descent);
        if (best.point.empty() || found.value < best.value) best = std::move(found);
    }
    return best;
}

/// The balanced g above x. The subspaces are swept again, since keeping them in both metrics would
/// double the memory.
Matrix EigenvectorSearch::balanced_vectors(const Point& point) {
    const Index n = band_.order();
    const Index r = band_.inputs();
    Matrix stacked(r + n, n);
    Index column = 0;
    const double* c = point.data();
    for (const Subspace& space : subspaces_) {
        const Index parts = space.parts();
        const ComplexMatrix coefficients =
            lapack::product(space.combinations, read_coordinates(space, c, space.copies));
        c += space.copies * space.basis.cols();
        const Matrix found = real_form(
            space.source.cols() > 0 ? lapack::product(space.source, coefficients)
                                    : AdmissibleVectors(band_, space.pole).combine(coefficients),
            space.pole);
        for (Index j = 0; j < found.cols(); j += parts, column += parts) {
            const Block target = Block(stacked).part(0, column, r + n, parts);
            copy(part(found, 0, j, r + n, parts), target);
            const double size = largest_entry(target.part(r, 0, n, parts));
            if (size > 0) scale_binary(target, -exponent_of(size));
        }
    }
    return stacked;
}

RobustGain EigenvectorSearch::gain_at(const Minimum& best) {
    const Index n = band_.order();
    const Index r = band_.inputs();
    RobustGain result;
    if (best.value == infinity) return result;
    result.optimization = {best.iterations, best.last_decrease};

    // K X = G, solved as X' K' = G'.
    const Matrix stacked = balanced_vectors(best.point);
    result.vectors = lapack::product(band_.basis(), part(stacked, r, 0, n, n));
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

Proposal EigenvectorSearch::propose(const RobustGain& found, Objective objective) const {
    if (found.gain.rows() == 0) {
        throw ConvergenceError(
            "method 'robust' found no independent eigenvectors in double precision; method "
            "'deflation' needs none");
    }
    Matrix gain = lapack::product(pair_.combinations, found.gain);
    if (found.condition < 1 / epsilon)
        refine_gain(pair_.a, pair_.b, levels_, found.vectors, gain, interrupt_);

    // Conditioning is not accuracy: the best conditioned loop can need a gain that rounding ruins.
    double least = infinity;
    for (const Shift pole : pair_.shifts) {
        if (pole.real != 0 || pole.imag != 0)
            least = std::min(least, std::hypot(pole.real, pole.imag));
    }
    const double growth =
        found.condition * (pair_.norm + largest_entry(gain)) / (least == infinity ? 1 : least);
    const bool doubtful =
        !(growth * epsilon < 1e-8) || least_pivot_ < suspicion_threshold({}) * pair_.norm;
    Proposal proposal = pair_.propose(gain, Method::robust, objective, doubtful);
    proposal.placement.optimization = found.optimization;
    if (length(levels_) == length(pair_.shifts)) {
        proposal.intended = {found.vectors, as_poles(pair_.shifts)};
        pair_.scaling.undo_vectors(proposal.intended.vectors);
        for (Complex& pole : proposal.intended.poles)
            pole = scale_binary(pole, pair_.scaling.time) + pair_.center;
    }
    return proposal;
}

}  // namespace polewright::detail
