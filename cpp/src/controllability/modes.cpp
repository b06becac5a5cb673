#include "controllability/modes.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/paths.hpp"
#include "reduction/rates.hpp"
#include "reduction/symmetrize.hpp"
#include "spectrum/accurate.hpp"

namespace polewright::detail {
namespace {

/// Removes the inputs, and their combinations, that act by no more than `noise`. A method would
/// take them for inputs in small units.
void silence_noise(Matrix& b, double noise) {
    if (b.cols() < 2 || b.rows() == 0) return;
    Matrix scratch = b;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
    noise = std::min(noise, values[0] / 1024);  // the strongest stays, however weak
    const Index rank =
        std::count_if(values.begin(), values.end(), [=](double x) { return x > noise; });
    if (rank < length(values)) {
        const MatrixView kept = part(right, 0, 0, rank, b.cols());
        b = lapack::product(lapack::product(b, kept.transposed()), kept);
    }
    for (Index k = 0; k < b.cols(); ++k) {
        const Block column = Block(b).part(0, k, b.rows(), 1);
        if (frobenius_norm(column) <= noise) set_to_zero(column);
    }
}

/// Replaces LAPACK's `poles` of `block` by accurate ones, where those are as real or complex.
void sharpen(MatrixView block, std::vector<Complex>& poles, const Interrupt& interrupt) {
    const Index k = block.rows();
    const auto accurate = accurate_eigenvalues(block, Matrix(k, 0), Matrix(0, k), interrupt);
    if (!accurate) return;
    const std::vector<Index> partner = match_poles(poles, *accurate);
    std::vector<Complex> sharp(k);
    for (Index i = 0; i < k; ++i) {
        const Complex z = (*accurate)[partner[i]];
        if (poles[i].imag() < 0) {
            sharp[i] = std::conj(sharp[i - 1]);
        } else {
            const bool alike = poles[i].imag() == 0 ? z.imag() == 0 : z.imag() > 0;
            sharp[i] = alike ? z : poles[i];
        }
    }
    poles = std::move(sharp);
}

}  // namespace

Balancing balancing_for_modes(MatrixView given, std::vector<Complex> poles,
                              const Interrupt& interrupt) {
    Matrix a(given);
    const double center = dominant_diagonal(a);
    add_to_diagonal(a, -center);
    for (Complex& pole : poles) pole -= center;
    Matrix balanced = a;
    const int time = balance(balanced, {nullptr, a.rows(), 0, 1}, poles, interrupt).time;
    // Tiny entries let a chain shrink without end, but the loop is no slower than its poles.
    int rate = time;
    for (const Complex pole : poles) rate = std::max(rate, exponent_or_absent(rough_size(pole)));
    return exponent_or_absent(largest_entry(a)) > rate + 5 ? Balancing::firm : Balancing::none;
}

Modes::Modes(MatrixView a, MatrixView b, const std::vector<Complex>& request, Balancing balancing,
             const Interrupt& interrupt)
    : triangular_(a), vectors_(a.rows(), a.rows()), b_(b), balancing_(balancing) {
    const Index n = a.rows();
    const std::vector<int> even = symmetrize(a, triangular_);
    b_ = in_units(b_, even, {});
    require_in_range(b_, "B, beside A,");
    scaling_ = balance(triangular_, b_, {}, interrupt, balancing);
    for (Index i = 0; i < length(even); ++i) scaling_.states[i] += even[i];
    const double norm = frobenius_norm(triangular_);
    rounding_ = std::min(scale_binary(4 * epsilon * norm, scaling_.time), 0x1p1000);
    center_ = dominant_diagonal(triangular_);
    add_to_diagonal(triangular_, -center_);

    // Z' A Z, with each diagonal block as LAPACK left it and exact zeros under them.
    const Matrix balanced = triangular_;
    const std::vector<std::vector<Index>> blocks = irreducible_blocks(a);
    set_to_zero(triangular_);
    for (const std::vector<Index>& states : blocks) add_block(balanced, states, interrupt);
    if (blocks.size() > 1) {
        const Matrix whole =
            lapack::product(vectors_.view().transposed(), lapack::product(balanced, vectors_));
        Index first = 0;
        for (const std::vector<Index>& states : blocks) {
            copy(part(whole, 0, first, first, length(states)),
                 Block(triangular_).part(0, first, first, length(states)));
            first += length(states);
        }
    }
    for (Index i = 0; i < n; ++i) {
        if (!std::isfinite(rough_size(list_[i].pole)))
            throw ResultOverflowError("a pole of A is too large for double precision");
    }
    for (const double point : {0.0, 1.0}) settle_cluster_at(point, request);
}

void Modes::widen_tolerance(double error, const std::vector<Complex>& request) {
    constexpr double six_digits = 1e-6;
    double slowest = infinity;
    for (const Complex pole : request)
        slowest = pole == 0.0 ? slowest : std::min(slowest, std::abs(pole));
    rounding_ = std::max(rounding_, std::min(error, six_digits * slowest));
    for (Mode& mode : list_)
        mode.uncertainty = std::max(
            {mode.uncertainty, rounding_, std::min(error, six_digits * std::abs(mode.pole))});
    for (const double point : {0.0, 1.0}) settle_cluster_at(point, request);
}

void Modes::add_block(MatrixView a, const std::vector<Index>& states, const Interrupt& interrupt) {
    const Index first = length(list_);
    const Index k = length(states);
    Matrix block = submatrix(a, states, states);
    const Block triangle = Block(triangular_).part(first, first, k, k);
    copy(block, triangle);
    Matrix vectors(k, k);
    std::vector<Complex> poles = lapack::schur(triangle, vectors);
    for (Index j = 0; j < k; ++j) {
        for (Index i = 0; i < k; ++i) vectors_(states[i], first + j) = vectors(i, j);
    }
    if (interrupt) interrupt();

    const double noise = 16 * epsilon * largest_entry(block) * std::sqrt(k);
    const double beside_center = 8 * epsilon * std::abs(center_);
    std::vector<double> spreads = k == 1 ? std::vector<double>{noise}
                                         : spread_under_noise(block, poles, noise, beside_center);
    for (Index i = 1; i < k; ++i) {
        if (poles[i].imag() < 0) spreads[i] = spreads[i - 1] = std::max(spreads[i], spreads[i - 1]);
    }
    // The kept poles are what the evaluator compares with, so they must not be the weak point.
    bool is_sure = true;
    for (Index i = 0; i < k; ++i) is_sure = is_sure && spreads[i] <= 1e-8 * std::abs(poles[i]);
    if (!is_sure && k > 1) sharpen(block, poles, interrupt);

    for (Index i = 0; i < k; ++i) {
        const Index side = poles[i].imag() == 0 ? 0 : (poles[i].imag() > 0 ? 1 : -1);
        list_.push_back({scale_binary(poles[i] + center_, scaling_.time),
                         scale_binary(std::max(spreads[i], noise + beside_center), scaling_.time),
                         first + i + side});
        states_.push_back(states[i]);
    }
}

/// Rounding scatters a Jordan block around its pole. Left as computed, integrators would be
/// measured against that scatter. Poles that are merely uncertain must stay as they are, so a
/// cluster is one only if its power sums vanish on the scale of the slowest requested pole.
void Modes::settle_cluster_at(double point, const std::vector<Complex>& request) {
    const auto is_near = [=](const Mode& mode) {
        return std::abs(mode.pole - point) <= 8 * mode.uncertainty;
    };
    double scale = infinity;
    for (const Complex pole : request) {
        if (pole != point) scale = std::min(scale, std::abs(pole - point));
    }
    std::vector<Complex> offsets;
    for (const Mode& mode : list_) {
        if (is_near(mode)) offsets.push_back((mode.pole - point) / (scale == infinity ? 1 : scale));
    }
    if (!power_sums_vanish(offsets, 1e-7)) return;
    for (Mode& mode : list_) {
        if (is_near(mode)) mode.pole = point;
    }
}

void Modes::mark_fixed(const Decomposition& decomposition) {
    std::vector<Complex> fixed = decomposition.fixed_poles();
    std::vector<Index> open;
    for (Index i = 0; i < length(list_); ++i) {
        // A block is either all reached or all cut off.
        list_[i].fixed = !std::binary_search(decomposition.reached.begin(),
                                             decomposition.reached.end(), states_[i]);
        if (list_[i].fixed) {
            fixed.erase(std::min_element(fixed.begin(), fixed.end(), [&](Complex x, Complex y) {
                return rough_size(x - list_[i].pole) < rough_size(y - list_[i].pole);
            }));
        } else {
            open.push_back(i);
        }
    }
    // Of equal pairs, both halves must come from the same one.
    for (const Complex pole : fixed) {
        const auto distance = [&](Index i) {
            const bool completes = list_[list_[i].conjugate].fixed;
            return std::abs(list_[i].pole - pole) - (completes ? 4 * list_[i].uncertainty : 0);
        };
        const auto nearest = std::min_element(
            open.begin(), open.end(), [&](Index i, Index j) { return distance(i) < distance(j); });
        list_[*nearest].fixed = true;
        open.erase(nearest);
    }
}

std::vector<Complex> Modes::poles(const std::vector<Index>& members) const {
    std::vector<Complex> values;
    values.reserve(members.size());
    for (const Index i : members) values.push_back(list_[i].pole);
    return values;
}

ModeSet Modes::translate(const ModeSet& chosen, const Modes& other) const {
    ModeSet result(chosen.size());
    const std::vector<Index> partner = match_poles(poles(), other.poles());
    for (Index i = 0; i < length(chosen); ++i) result[partner[i]] = chosen[i];
    return result;
}

bool Modes::coincide(Index i, Index j) const {
    return rough_size(list_[i].pole - list_[j].pole) <= list_[i].uncertainty + list_[j].uncertainty;
}

ModeSet Modes::with_inseparable(ModeSet chosen) const {
    std::vector<Index> queue;
    for (Index i = 0; i < length(list_); ++i) {
        if (chosen[i] != 0) queue.push_back(i);
    }
    for (Index next = 0; next < length(queue); ++next) {
        const Index i = queue[next];
        for (Index j = 0; j < length(list_); ++j) {
            if (chosen[j] != 0 || !(j == list_[i].conjugate || coincide(i, j))) continue;
            chosen[j] = 1;
            queue.push_back(j);
        }
    }
    return chosen;
}

ProjectedPair Modes::project(const ModeSet& moving, Index dimension,
                             const Decomposition& decomposition) const {
    const Index n = length(list_);
    const Index k = std::count(moving.begin(), moving.end(), 1);
    ModeSet kept(n);
    std::transform(moving.begin(), moving.end(), kept.begin(), [](int flag) { return 1 - flag; });
    Matrix triangular = triangular_;
    Matrix vectors = vectors_;
    if (!lapack::reorder_schur(triangular, vectors, kept))
        throw ConvergenceError(
            "poles of A that move are too close to some that stay to be separated");
    Matrix left(part(vectors, 0, n - k, n, k).transposed());
    Matrix a(part(triangular, n - k, n - k, k, k));
    add_to_diagonal(a, center_);
    Matrix b = lapack::product(left, b_);
    silence_noise(b, decomposition.tol * size_of(b_));
    if (dimension == k) return {std::move(a), std::move(b), std::move(left)};

    // The image there of the decomposition's controllable subspace, which is in other units.
    Matrix reached(part(decomposition.basis, 0, 0, n, decomposition.dimension()));
    int top = absent;
    for (const Index i : decomposition.reached)
        top = std::max(top, decomposition.scaling.states[i] - scaling_.states[i]);
    for (const Index i : decomposition.reached) {
        scale_binary(Block(reached).part(i, 0, 1, reached.cols()),
                     decomposition.scaling.states[i] - scaling_.states[i] - top);
    }
    Matrix image = lapack::product(left, reached);
    Matrix directions;
    lapack::singular_values(image, &directions);
    const MatrixView basis = part(directions, 0, 0, image.rows(), dimension);
    return {lapack::product(basis.transposed(), lapack::product(a, basis)),
            lapack::product(basis.transposed(), b), lapack::product(basis.transposed(), left)};
}

}  // namespace polewright::detail
