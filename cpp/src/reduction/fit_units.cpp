#include "reduction/fit_units.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Calls visit(state, exponent in D^-1 B) for each state that an input drives by more than
/// rounding.
template <class Visit>
void for_each_driven(Block b, Index input, const std::vector<int>& states, const Visit& visit) {
    const double noise = 4 * epsilon * largest_entry(b.part(0, input, b.rows, 1));
    for (Index i = 0; i < b.rows; ++i) {
        if (std::abs(b(i, input)) > noise) visit(i, exponent_of(b(i, input)) - states[i]);
    }
}

}  // namespace

bool has_lopsided_input(Block b, const std::vector<int>& states) {
    for (Index k = 0; b.cols > 1 && k < b.cols; ++k) {
        int least = std::numeric_limits<int>::max() / 2;
        int most = -least;
        for_each_driven(b, k, states, [&](Index /*state*/, int exponent) {
            least = std::min(least, exponent);
            most = std::max(most, exponent);
        });
        if (most - least > 16) return true;
    }
    return false;
}

void fit_exponents(Block a, Block b, int rate, const std::vector<int>& states,
                   LongList<double>& scratch, std::vector<int>& rounded) {
    const Index n = a.rows;
    scratch.assign(n * (n + 1), 0);
    const Block laplacian(scratch.data(), n, n, n);
    const Block change(&scratch[n * n], n, 1, n);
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
        double count = 1;
        for_each_driven(b, k, states, [&](Index /*state*/, int /*exponent*/) { ++count; });
        const double share = 1e-3 / count;
        for_each_driven(b, k, states, [&](Index j, int other) {
            for_each_driven(b, k, states, [&](Index i, int exponent) {
                change(i, 0) += share * (exponent - other);
                laplacian(i, i) += share;
                laplacian(i, j) -= share;
            });
        });
    }
    rounded.assign(n, 0);
    if (!lapack::solve_positive_definite(laplacian, change)) return;
    for (Index i = 0; i < n; ++i) {
        rounded[i] = static_cast<int>(std::lround(change(i, 0) - change(0, 0)));
    }
}

}  // namespace polewright::detail
