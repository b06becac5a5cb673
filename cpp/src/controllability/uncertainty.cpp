#include "controllability/uncertainty.hpp"

#include "core/matching.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

UncertainPoles try_noise(MatrixView block, double noise, int exponent) {
    const Index n = block.rows();
    Matrix scratch(block);
    const std::vector<Complex> poles = lapack::eigenvalues(scratch);
    UncertainPoles found;
    found.reserve(n);
    for (const Complex pole : poles) found.emplace_back(pole, 0);
    for (const std::uint64_t seed : {1U, 2U}) {
        scratch = uniform_matrix(n, n, seed);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < n; ++i) scratch(i, j) = block(i, j) + (noise * scratch(i, j));
        }
        const std::vector<Complex> moved = lapack::eigenvalues(scratch);
        const std::vector<Index> partner = match_poles(poles, moved);
        for (Index i = 0; i < n; ++i)
            found[i].second = std::max(found[i].second, std::abs(moved[partner[i]] - poles[i]));
    }
    for (auto& [pole, spread] : found) {
        pole = scale_binary(pole, exponent);
        spread = scale_binary(spread, exponent);
    }
    return found;
}

double uncertainty_of(Complex pole, const UncertainPoles& known) {
    double largest = 0;
    for (const auto& [other, spread] : known) {
        if (std::abs(other - pole) <= spread) largest = std::max(largest, spread);
    }
    return largest;
}

}  // namespace polewright::detail
