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
        for (Index i = 0; i < chosen.rows(); ++i) {
            point.push_back(chosen(i, j).real());
            if (space.parts() == 2) point.push_back(chosen(i, j).imag());
        }
        const Index count = space.basis.cols();
        const Block added(point.data() + length(point) - count, count, 1, count);
        normalize(added);
        multiply_entries(added, 1 / std::max(frobenius_norm(added), 1.0));
    }
}

/// Gram and Schmidt's process, twice over, under `weights` of the rows. The coordinates `c` of the
/// subspace's eigenvectors follow, unless they are null. False if the sizes are out of range.
bool orthonormalize(Subspace& space, const std::vector<double>& weights, double* c) {
    const kernels::Build& kernels = kernels::narrow_build();
    const Index rows = space.basis.rows();
    const Index parts = space.parts();
    const Index count = space.basis.cols();
    const ComplexBlock combinations(space.combinations);
    std::vector<double> work((2 * count) + (2 * rows));
    double* const weighted = &work[2 * count];
    const auto member = [&](Index j) { return &space.basis(0, j * parts); };
    const auto length_of = [&](Index j) {
        for (Index p = 0; p < parts * rows; p += rows) {
            for (Index i = 0; i < rows; ++i) weighted[p + i] = weights[i] * member(j)[p + i];
        }
        return std::sqrt(kernels.dot_lists(weighted, member(j), parts * rows));
    };
    const auto subtract = [&](Complex along, Index i, Index j) {
        kernels.add_lists(member(j), -along.real(), member(i), member(j), parts * rows);
        for (Index k = 0; k < combinations.rows; ++k)
            combinations(k, j) -= plain_product(along, combinations(k, i));
        if (parts == 2) {
            kernels.add_lists(member(j), along.imag(), member(i) + rows, member(j), rows);
            kernels.add_lists(member(j) + rows, -along.imag(), member(i), member(j) + rows, rows);
        }
        for (double* x = c; c != nullptr && x < c + (space.copies * count); x += count) {
            const Complex more =
                plain_product(along, {x[j * parts], parts == 2 ? x[(2 * j) + 1] : 0});
            x[i * parts] += more.real();
            if (parts == 2) x[(2 * i) + 1] += more.imag();
        }
    };
    double longest = 0;
    for (Index j = 0; j < space.dimension(); ++j) longest = std::max(longest, length_of(j));
    if (!(longest > 0x1p-400 && longest < 0x1p400)) return false;
    for (Index j = 0; j < space.dimension(); ++j) {
        double size = length_of(j);
        for (int pass = 0; j > 0 && pass < 2; ++pass) {
            for (Index p = 0; p < parts; ++p)
                kernels.dot_columns(member(0), rows, j * parts, rows, weighted + (p * rows),
                                    &work[p * count]);
            for (Index i = 0, k = 0; i < j; ++i, k += parts) {
                subtract(parts == 1 ? work[k]
                                    : Complex(work[k] + work[count + k + 1],
                                              work[count + k] - work[k + 1]),
                         i, j);
            }
            const double before = std::exchange(size, length_of(j));
            if (size > before / 2) break;  // nothing cancelled
        }
        size = std::max(size, epsilon * longest);
        multiply_entries(Block(space.basis).part(0, j * parts, rows, parts), 1 / size);
        multiply_entries(combinations.part(0, j, combinations.rows, 1), 1 / size);
        if (c != nullptr)
            multiply_entries(Block(c + (j * parts), parts, space.copies, count), size);
    }
    return true;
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
    space.combinations = as_complex(identity(count / space.parts()));
    std::vector<double> weights(basis.rows);
    std::fill_n(weights.begin(), n, 1.0);
    if (!metric_.input_weights.empty())
        std::fill_n(&weights[Storage::padded(n)], m, metric_.input_weights[subspaces_.size() - 1]);
    orthonormalize(space, weights, nullptr);
    if (interrupt_) interrupt_();
    return space;
}

ComplexMatrix EigenvectorSearch::states_of(const Subspace& space) const {
    return complex_form(part(space.basis, 0, 0, band_.order(), space.basis.cols()), space.pole);
}

void EigenvectorSearch::recombine(Subspace& space, const ComplexMatrix& map) {
    space.basis =
        real_form(lapack::product(complex_form(space.basis, space.pole), map), space.pole);
    space.combinations = lapack::product(space.combinations, map);
}

void EigenvectorSearch::reweigh(MatrixView weights, Point& point) {
    double* c = point.data();
    Index first = 0;
    std::vector<double> sums;
    for (Subspace& space : subspaces_) {
        sums.assign(space.basis.rows(), 0);
        for (Index copy = 0; copy < space.copies; ++copy, ++first) {
            for (Index i = 0; i < weights.rows(); ++i) sums[i] += weights(i, first);
        }
        const Block coordinates(c, space.basis.cols(), space.copies, space.basis.cols());
        if (orthonormalize(space, sums, c)) {
            // Only the shape matters: the columns of X keep about their size.
            const double size = frobenius_norm(coordinates);
            multiply_entries(Block(space.basis), size);
            multiply_entries(ComplexBlock(space.combinations), size);
        }
        for (Index copy = 0; copy < space.copies; ++copy, c += coordinates.rows) {
            const Block one = coordinates.part(0, copy, coordinates.rows, 1);
            multiply_entries(one, 1 / frobenius_norm(one));
        }
    }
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
