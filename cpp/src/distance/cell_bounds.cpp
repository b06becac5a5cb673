#include "distance/cell_bounds.hpp"

#include <utility>

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The least value of rise * t - t (1 - t) side^2 for t in [0, 1].
double least_along(double rise, double side) {
    const double square = side * side;
    if (rise >= square) return 0;
    if (rise <= -square) return rise;
    return -(square - rise) * (square - rise) / (4 * square);
}

ComplexMatrix pseudoinverse(const lapack::ComplexSvd& svd) {
    const Index n = svd.left.rows();
    ComplexMatrix right(svd.right_adjoint.cols(), n);
    ComplexMatrix left_adjoint(n, n);
    for (Index k = 0; k < n; ++k) {
        for (Index i = 0; i < right.rows(); ++i)
            right(i, k) = std::conj(svd.right_adjoint(k, i)) / svd.values[k];
        for (Index i = 0; i < n; ++i) left_adjoint(k, i) = std::conj(svd.left(i, k));
    }
    return lapack::product(right, left_adjoint);
}

/// The greatest 2-norm of `constant` + (z - center) / radius * `linear`. It is convex in z.
double largest_at_corners(const ComplexMatrix& constant, const ComplexMatrix& linear,
                          const Rectangle& cell, double radius) {
    double largest = 0;
    for (const Complex corner : cell.corners()) {
        const Complex t = (corner - cell.center()) / radius;
        ComplexMatrix sum = constant;
        for (Index e = 0; e < sum.rows() * sum.cols(); ++e) sum.data()[e] += t * linear.data()[e];
        largest = std::max(largest, lapack::singular_values(sum).front());
    }
    return largest;
}

}  // namespace

GramBound::GramBound(const Pencil& pencil, double norm)
    : a_(pencil.a()),
      transposed_(a_.transposed()),
      gram_(lapack::product(pencil.both(), pencil.both().transposed())),
      rounding_(4 * static_cast<double>(pencil.both().cols() + 2) * epsilon * norm * norm),
      factor_(pencil.order(), pencil.order()),
      vector_(pencil.order(), 1),
      start_(uniform_matrix(pencil.order(), 1, 0)) {}

bool GramBound::exceeds(Complex z, double square) {
    for (Index j = 0; j < gram_.cols(); ++j) {
        for (Index i = j; i < gram_.rows(); ++i) {
            factor_(i, j) = {gram_(i, j) - (z.real() * (a_(i, j) + transposed_(i, j))),
                             z.imag() * (a_(i, j) - transposed_(i, j))};
        }
        factor_(j, j) += std::norm(z) - square - rounding_;
    }
    return lapack::factor_cholesky(factor_);
}

std::optional<double> GramBound::above(Complex z, double level) {
    const double floor = level * level;
    if (!exceeds(z, floor)) return {};

    // Inverse iteration approaches the height above the floor from above.
    const Index n = vector_.rows();
    std::copy_n(start_.data(), n, vector_.data());
    double height = infinity;
    double norm = frobenius_norm(vector_);
    for (int step = 0; step < 12; ++step) {
        std::for_each_n(vector_.data(), n, [norm](Complex& x) { x /= norm; });
        lapack::solve_cholesky(factor_, vector_.data());
        norm = frobenius_norm(vector_);
        if (std::exchange(height, 1 / norm) < 1.02 / norm) break;
    }
    // A height within rounding's reach is too coarse to close the bracket with.
    if (!(height > 8 * rounding_)) return {};
    for (const double share : {0.93, 0.7}) {
        if (exceeds(z, floor + (share * height))) return std::sqrt(floor + (share * height));
    }
    return {};
}

double bound_by_concavity(const Rectangle& cell, const std::array<double, 4>& corners) {
    std::array<double, 4> f{};
    for (std::size_t k = 0; k < 4; ++k) f[k] = corners[k] * corners[k];
    // The affine function nearest to the four values misses each by the twist.
    const double across = (f[1] - f[0] + f[3] - f[2]) / 2;
    const double up = (f[2] - f[0] + f[3] - f[1]) / 2;
    const double twist = (f[0] - f[1] - f[2] + f[3]) / 4;
    const double least = f[0] - twist - std::abs(twist) + least_along(across, cell.width()) +
                         least_along(up, cell.height());
    // On a large cell the rounding of these terms can exceed a small sigma^2.
    const double rounding =
        8 * epsilon * (f[0] + f[1] + f[2] + f[3] + std::norm(cell.high - cell.low));
    return std::sqrt(std::max(least - rounding, 0.0));
}

// With G the pencil at the center and z = center + radius t, take R = sum of t^k R_k, where R_0 is
// the pseudoinverse of G and R_k = R_(k-1) radius top(R_0). Then the pencil times R is
//     I + sum of t^k (G R_k - radius top(R_(k-1))) - t^(K+1) radius top(R_K),
// and these residuals are measured, so the bound does not rely on the accuracy of the R_k.
double bound_by_series(const Pencil& pencil, const Rectangle& cell) {
    constexpr int most_terms = 40;
    const Index n = pencil.order();
    const double radius = (1 + (8 * epsilon)) * std::abs(cell.high - cell.low) / 2;
    ComplexMatrix g = pencil.at(cell.center());
    ComplexMatrix scratch = g;
    const lapack::ComplexSvd svd = lapack::svd(scratch);
    if (!(svd.values.back() > epsilon * svd.values.front())) return 0;

    ComplexMatrix constant = pseudoinverse(svd);
    ComplexMatrix linear;
    ComplexMatrix term = constant;
    ComplexMatrix next(term.rows(), n);
    ComplexMatrix owed(n, n);  // what G times the present term has to cancel
    for (Index i = 0; i < n; ++i) owed(i, i) = 1;
    double residual = 0;
    double tail = 0;
    double left_over = infinity;
    for (int k = 0; k < most_terms && (k < 2 || left_over > 1e-12); ++k) {
        if (k == 1) linear = term;
        if (k > 1) tail += frobenius_norm(term);
        lapack::update(Complex(-1), {g}, {term}, 1, owed);
        residual += frobenius_norm(owed);
        if (!(residual < 1 && tail * svd.values.back() < 100)) return 0;
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < n; ++i) owed(i, j) = radius * term(i, j);
        }
        left_over = frobenius_norm(owed);
        lapack::update(Complex(radius), {term}, {ComplexBlock(constant).part(0, 0, n, n)}, 0, next);
        std::swap(term, next);
    }
    if (!(residual + left_over < 1)) return 0;
    return (1 - residual - left_over) / (largest_at_corners(constant, linear, cell, radius) + tail);
}

}  // namespace polewright::detail
