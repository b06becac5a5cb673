#include "reduction/symmetrize.hpp"

#include <algorithm>
#include <cmath>

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Grading by less than 2^10 costs no digits that matter.
constexpr double mild_grading = 10;

bool is_two_way(MatrixView a, Index i, Index j) { return i != j && a(i, j) != 0 && a(j, i) != 0; }

/// The difference of exponents that makes the link equally strong both ways.
double grading(MatrixView a, Index i, Index j) {
    return (std::log2(std::abs(a(i, j))) - std::log2(std::abs(a(j, i)))) / 2;
}

/// Along a spanning tree. A few steep links are bad units, which balancing mends.
bool has_graded_path(MatrixView a) {
    std::vector<double> levels(a.rows());
    std::vector<Index> order = first_indices(a.rows());
    double steepest = 0;
    for (Index next = 0, found = 0; next < a.rows(); ++next) {
        found = std::max(found, next + 1);
        for (Index k = found; k < a.rows(); ++k) {
            if (!is_two_way(a, order[k], order[next])) continue;
            const double step = grading(a, order[k], order[next]);
            levels[order[k]] = levels[order[next]] + step;
            steepest = std::max(steepest, std::abs(step));
            std::swap(order[k], order[found++]);
        }
    }
    const auto [least, most] = std::minmax_element(levels.begin(), levels.end());
    return *most - *least > mild_grading + (5 * steepest);
}

}  // namespace

std::vector<int> symmetrize(MatrixView a, Block m) {
    const Index n = a.rows();
    if (n < 4 || !has_graded_path(a)) return {};
    // Least squares, with each link weighted by its strength, which no units alter.
    Matrix laplacian(n, n);
    Matrix levels(n, 1);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            if (!is_two_way(a, i, j)) continue;
            const double weight = std::sqrt(std::abs(a(i, j))) * std::sqrt(std::abs(a(j, i)));
            laplacian(i, j) = -weight;
            laplacian(i, i) += weight;
            levels(i, 0) += weight * grading(a, i, j);
        }
    }
    // A common factor is free.
    for (Index i = 0; i < n; ++i) laplacian(i, i) = (laplacian(i, i) * (1 + 1e-12)) + 0x1p-1000;
    if (!lapack::solve_positive_definite(laplacian, levels) || !(largest_entry(levels) < 450))
        return {};
    std::vector<int> units(n);
    for (Index i = 0; i < n; ++i) units[i] = static_cast<int>(std::lround(levels(i, 0)));
    const Matrix scaled = in_units(m, units, units);
    // Rounding the units to powers of two can double an entry.
    if (largest_entry(scaled) == infinity || size_of(scaled) > 2 * size_of(m)) return {};
    copy(scaled, m);
    return units;
}

}  // namespace polewright::detail
