#include "frequency/scaled_norm.hpp"

#include "core/entries.hpp"
#include "core/lbfgs.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

ComplexMatrix scaled_by(ComplexMatrix m, const std::vector<double>& units) {
    for (Index j = 0; j < length(units); ++j) {
        for (Index i = 0; i < m.rows(); ++i) m(i, j) *= units[i] / units[j];
    }
    return m;
}

/// Osborne's iteration, which makes the Frobenius norm least. At order 2 that is also the best
/// scaling for the 2-norm. A one-way coupling would fade without end, so it stops where that no
/// longer counts beside the diagonal.
std::vector<double> frobenius_units(ComplexMatrix m) {
    const Index n = m.rows();
    normalize(as_doubles(m));
    double negligible = std::numeric_limits<double>::min();
    for (Index i = 0; i < n; ++i) negligible += 1e-10 * std::norm(m(i, i));
    std::vector<double> units(n, 1.0);
    constexpr int most_sweeps = 30;
    bool moved = true;
    for (int sweep = 0; moved && sweep < most_sweeps; ++sweep) {
        moved = false;
        for (Index i = 0; i < n; ++i) {
            double row = negligible;
            double column = negligible;
            for (Index j = 0; j < n; ++j) {
                row += j == i ? 0 : std::norm(m(i, j));
                column += j == i ? 0 : std::norm(m(j, i));
            }
            const double factor = std::sqrt(std::sqrt(column / row));
            for (Index j = 0; j < n; ++j) {
                m(i, j) *= factor;
                m(j, i) /= factor;
            }
            units[i] *= factor;
            moved = moved || std::abs(factor - 1) > 0.05;
        }
    }
    return units;
}

/// For the largest eigenvalue of a Hermitian matrix, and of any length.
ComplexMatrix leading_eigenvector(ComplexMatrix h) {
    const Index n = h.rows();
    if (n == 1) return {{1}};
    if (n == 2) {
        const double half = (h(0, 0).real() - h(1, 1).real()) / 2;
        const double long_side = std::abs(half) + std::sqrt((half * half) + std::norm(h(1, 0)));
        if (long_side < epsilon) return {{1}, {0}};
        return half > 0 ? ComplexMatrix{{long_side}, {h(1, 0)}}
                        : ComplexMatrix{{h(0, 1)}, {long_side}};
    }
    lapack::hermitian_eigenvalues(h);
    return copy_of(ComplexBlock(h).part(0, n - 1, n, 1));
}

}  // namespace

SingularTriple largest_singular_triple(ComplexMatrix m) {
    if (m.rows() < m.cols()) {
        SingularTriple found = largest_singular_triple(adjoint(m.view()));
        std::swap(found.left, found.right);
        return found;
    }
    if (largest_entry(as_doubles(m)) == 0)
        return {0, ComplexMatrix(m.rows(), 1), ComplexMatrix(m.cols(), 1)};
    const int exponent = normalize(as_doubles(m));
    ComplexMatrix right = leading_eigenvector(lapack::adjoint_product(m, m));
    multiply_entries<Complex>(right, 1 / frobenius_norm(right));
    ComplexMatrix left = lapack::product(m, right);
    const double value = frobenius_norm(left);
    multiply_entries<Complex>(left, 1 / value);
    return {scale_binary(value, exponent), std::move(left), std::move(right)};
}

double norm_in_units(ComplexMatrix m, const std::vector<double>& units) {
    return largest_singular_triple(scaled_by(std::move(m), units)).value;
}

/// The logarithm of the norm is convex in those of the units.
ScaledNorm least_scaled_norm(const ComplexMatrix& m, double enough) {
    std::vector<double> units = frobenius_units(m);
    if (const double value = norm_in_units(m, units); m.rows() <= 2 || value <= enough)
        return {value, std::move(units)};
    const std::vector<double> start = units;
    const auto move_to = [&](const Point& logarithms) {
        for (Index i = 0; i < m.rows(); ++i) units[i] = start[i] * std::exp(logarithms[i]);
    };
    const Cost cost = [&](Point& logarithms, Point& gradient) {
        constexpr double farthest = 8;
        if (largest_entry(MatrixView::column_major(logarithms.data(), m.rows(), 1)) > farthest)
            return infinity;
        move_to(logarithms);
        const SingularTriple top = largest_singular_triple(scaled_by(m, units));
        for (Index i = 0; i < m.rows(); ++i)
            gradient[i] = std::norm(top.left(i, 0)) - std::norm(top.right(i, 0));
        return std::log(top.value);
    };
    Descent descent;
    descent.iterations = 60;
    descent.tol = 1e-5;
    descent.flat = 1e-4;
    descent.memory = 20;
    descent.enough = std::log(enough);
    descent.has_kinks = true;
    const Minimum least = minimize(cost, Point(m.rows()), descent);
    move_to(least.point);
    return {std::exp(least.value), std::move(units)};
}

}  // namespace polewright::detail
