#include "reduction/fit_units.hpp"

#include <utility>

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The states that an input drives, each with the exponent of its entry in D^-1 B.
std::vector<std::pair<Index, int>> input_entries(Block b, Index input,
                                                 const std::vector<int>& states) {
    std::vector<std::pair<Index, int>> entries;
    const double noise = 4 * epsilon * largest_entry(b.part(0, input, b.rows, 1));
    for (Index i = 0; i < b.rows; ++i) {
        if (std::abs(b(i, input)) > noise)
            entries.emplace_back(i, exponent_of(b(i, input)) - states[i]);
    }
    return entries;
}

}  // namespace

bool has_lopsided_input(Block b, const std::vector<int>& states) {
    for (Index k = 0; b.cols > 1 && k < b.cols; ++k) {
        int least = std::numeric_limits<int>::max() / 2;
        int most = -least;
        for (const auto& entry : input_entries(b, k, states)) {
            least = std::min(least, entry.second);
            most = std::max(most, entry.second);
        }
        if (most - least > 16) return true;
    }
    return false;
}

std::vector<int> fit_exponents(Block a, Block b, int rate, const std::vector<int>& states) {
    const Index n = a.rows;
    Matrix laplacian(n, n);
    Matrix change(n, 1);
    for (Index j = 0; j < n; ++j) {
        laplacian(j, j) += 1e-10;  // a common factor is free
        for (Index i = 0; i < n; ++i) {
            if (i == j || a(i, j) == 0) continue;
            const int excess = exponent_of(a(i, j)) - rate;
            // An entry far below the rate may be a rounding error, and must not bend the fit.
            const double deficit = std::max(-excess, 0) / 8.0;
            const double weight = 1 / (1 + std::pow(deficit, 6));
            change(i, 0) += weight * excess;
            change(j, 0) -= weight * excess;
            laplacian(i, i) += weight;
            laplacian(j, j) += weight;
            laplacian(i, j) -= weight;
            laplacian(j, i) -= weight;
        }
    }
    // Each column of B asks for equal entries, faintly: enough to align parts that A does not join.

    for (Index k = 0; k < b.cols; ++k) {
        const std::vector<std::pair<Index, int>> entries = input_entries(b, k, states);
        const double share = 1e-3 / static_cast<double>(entries.size() + 1);
        for (const auto& [j, other] : entries) {
            for (const auto& [i, exponent] : entries) {
                change(i, 0) += share * (exponent - other);
                laplacian(i, i) += share;
                laplacian(i, j) -= share;
            }
        }
    }
    std::vector<int> rounded(n);
    if (!lapack::solve(laplacian, change)) return rounded;
    for (Index i = 0; i < n; ++i)
        rounded[i] = static_cast<int>(std::lround(change(i, 0) - change(0, 0)));
    return rounded;
}

}  // namespace polewright::detail
