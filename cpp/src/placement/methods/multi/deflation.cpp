// Placement through several inputs by orthogonal deflation (after Miminis and Paige, "A direct
// algorithm for pole assignment of time-invariant multi-input linear systems using state
// feedback"). Of the eigenvectors open to it, each step takes those that need the least gain.
#include "controllability/decomposition.hpp"
#include "lapack/lapack.hpp"
#include "placement/methods/multi/band_pair.hpp"
#include "placement/methods/multi/multi_input.hpp"

namespace polewright::detail {
namespace {

/// A few orthonormal columns that lean towards the least right singular vectors of `g`, by inverse
/// iteration. The choice of eigenvector needs no more, and a full SVD would cost as much as the
/// rest.
std::optional<ComplexMatrix> near_least_directions(const ComplexMatrix& g) {
    constexpr Index count = 4;
    const Index r = g.cols();
    if (r <= 3 * count) return {};
    ComplexMatrix gram = lapack::adjoint_product(g, g);
    for (Index i = 0; i < r; ++i) gram(i, i) += 1e-12;
    if (!lapack::factor_cholesky(gram)) return {};
    ComplexMatrix basis = as_complex(uniform_matrix(r, count, 0));
    std::vector<Complex> before(r);
    for (int step = 0; step < 8; ++step) {
        for (Index j = 0; j < count; ++j) {
            // The eigenvalues of the inverse less the identity are |x|^2 / |g|^2, which are spread
            // where those of the inverse crowd near 1.
            std::copy_n(&basis(0, j), r, before.begin());
            lapack::solve_cholesky(gram, &basis(0, j));
            for (Index i = 0; i < r; ++i) basis(i, j) -= before[i];
            const double size = orthogonalize(basis, j, r);
            if (!(size > 1e-8)) return {};
            for (Index i = 0; i < r; ++i) basis(i, j) /= size;
        }
    }
    return basis;
}

/// Combinations of the admissible basis, the cheapest in gain first, and the length of x in each.
std::pair<ComplexMatrix, std::vector<double>> by_gain(const AdmissibleVectors& admissible,
                                                      Index order, const Level& level) {
    const Index r = admissible.input_part().rows();
    if (level.width == 1) {
        // The basis is orthonormal, so the least g has the greatest x, and x need not be formed.
        const ComplexMatrix& g = admissible.input_part();
        const std::optional<ComplexMatrix> basis = near_least_directions(g);
        auto [vectors, sizes] =
            right_singular_vectors(basis ? lapack::product(g, *basis) : g, level.pole);
        if (basis) vectors = lapack::product(*basis, vectors);
        if (sizes.back() < 0.9999) {
            for (Index j = 0; j < vectors.cols() / 2; ++j)
                std::swap_ranges(&vectors(0, j), &vectors(0, j) + r,
                                 &vectors(0, vectors.cols() - 1 - j));
            std::reverse(sizes.begin(), sizes.end());
            for (double& size : sizes) size = std::sqrt(std::max(1 - (size * size), 0.0));
            return {std::move(vectors), std::move(sizes)};
        }
    }
    return right_singular_vectors(rows_of(admissible.all(), r, order), level.pole);
}

/// Makes the largest entry of each column real. For a nearly real pole the imaginary parts then
/// stay small through every step, and keep their own digits.
void align_phases(ComplexMatrix& c) {
    for (Index j = 0; j < c.cols(); ++j) {
        const Complex largest =
            *std::max_element(&c(0, j), &c(0, j) + c.rows(),
                              [](Complex x, Complex y) { return std::norm(x) < std::norm(y); });
        for (Index i = 0; i < c.rows(); ++i) c(i, j) *= std::conj(largest) / std::abs(largest);
    }
}

/// The size of the gain on the span of x, for real columns that hold g above x.
double gain_needed(Matrix stacked, Index inputs) {
    const Block g = Block(stacked).part(0, 0, inputs, stacked.cols());
    const Block x = Block(stacked).part(inputs, 0, stacked.rows() - inputs, stacked.cols());
    std::vector<double> tau(x.cols);
    lapack::factor_qr(x, tau.data());
    divide_by_triangle(g, x);
    return largest_entry(g) > 0x1p500 ? infinity : frobenius_norm(g);
}

/// The cheapest eigenvector of a pair can be nearly real, and then its real and imaginary parts
/// need a large gain after all. Mixed with the next cheapest, they can be made orthogonal.
Matrix choose_for_pair(const ComplexMatrix& cheapest, Index inputs, Shift pole) {
    ComplexMatrix first = columns_of(cheapest, 0, 1);
    Matrix plain = real_form(first, pole);
    if (cheapest.cols() < 2) return plain;
    Complex xx = 0;
    Complex xy = 0;
    Complex yy = 0;
    for (Index i = inputs; i < cheapest.rows(); ++i) {
        xx += cheapest(i, 0) * cheapest(i, 0);
        xy += cheapest(i, 0) * cheapest(i, 1);
        yy += cheapest(i, 1) * cheapest(i, 1);
    }
    // z = q x - xx y has z' z = 0.
    const Complex root = std::sqrt((xy * xy) - (xx * yy));
    const Complex q = std::abs(xy + root) > std::abs(xy - root) ? xy + root : xy - root;
    const double size = std::hypot(std::abs(q), std::abs(xx));
    if (size == 0) return plain;
    for (Index i = 0; i < cheapest.rows(); ++i)
        first(i, 0) = ((q * cheapest(i, 0)) - (xx * cheapest(i, 1))) / size;
    Matrix mixed = real_form(first, pole);
    return gain_needed(mixed, inputs) < gain_needed(plain, inputs) ? mixed : plain;
}

/// Real columns, g above x, that span the eigenvectors of one level.
Matrix choose_vectors(const AdmissibleVectors& admissible, Index order, const Level& level) {
    auto [directions, sizes] = by_gain(admissible, order, level);
    align_phases(directions);
    const Index r = directions.rows();
    const Index offered = directions.cols();
    const bool is_pair = level.pole.imag != 0;
    if (is_pair && level.width == 1) {
        const ComplexMatrix cheapest = columns_of(directions, 0, std::min<Index>(2, offered));
        return choose_for_pair(admissible.combine(cheapest), r, level.pole);
    }
    const auto tilted = [&, &all = directions, &lengths = sizes](Index seed) {
        ComplexMatrix chosen = columns_of(all, 0, level.width);
        const Matrix tilt =
            uniform_matrix(2 * offered, level.width, static_cast<std::uint64_t>(seed));
        for (Index j = 0; (level.generic || is_pair) && j < level.width; ++j) {
            for (Index k = level.width; k < offered && lengths[k] > 0; ++k) {
                const Complex factor = lengths[k] / lengths[j] *
                                       Complex(tilt(k, j), is_pair ? tilt(offered + k, j) : 0);
                for (Index i = 0; i < r; ++i) chosen(i, j) += factor * all(i, k);
            }
        }
        return real_form(admissible.combine(chosen), level.pole);
    };
    // The choice is tilted off any special position. For a pair that also parts x from its
    // conjugate, which one tilt can by chance fail to do.
    Matrix first = tilted(order);
    if (!is_pair || offered == level.width) return first;
    Matrix second = tilted(order + max_order);
    return 2 * gain_needed(second, r) < gain_needed(first, r) ? second : first;
}

}  // namespace

Proposal propose_by_deflation(const Balanced& pair, const JordanPlan& plan,
                              const PlaceOptions& options) {
    const Index n = pair.a.rows();
    const Index r = pair.rank();
    BandPair band(pair.a, pair.combined, options.interrupt);
    const double weak = suspicion_threshold(options.tol);
    bool doubtful = false;
    Matrix gain(r, n);  // on the states in the order in which they are deflated
    for (const Level& level : plan.levels) {
        const Index order = band.order();
        const AdmissibleVectors admissible(band, level.pole);
        doubtful = doubtful || admissible.least_pivot() < weak * pair.norm;
        Matrix stacked = choose_vectors(admissible, order, level);
        const Block x = Block(stacked).part(r, 0, order, stacked.cols());
        const Block g = Block(gain).part(0, n - order, r, stacked.cols());
        copy(part(stacked, 0, 0, r, stacked.cols()), g);
        band.deflate(x);
        divide_by_triangle(g, x);
        if (options.interrupt) options.interrupt();
    }
    gain = lapack::product(gain, band.basis().view().transposed());
    doubtful = doubtful || !(largest_entry(gain) * weak < std::max(pair.norm, 1.0));
    return pair.propose(lapack::product(pair.combinations, gain), Method::deflation,
                        Objective::gain, doubtful);
}

}  // namespace polewright::detail
