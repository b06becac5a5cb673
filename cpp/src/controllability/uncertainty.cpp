#include "controllability/uncertainty.hpp"

#include "core/matching.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

std::vector<double> spread_under_noise(MatrixView block, const std::vector<Complex>& poles,
                                       double noise, double on_diagonal) {
    const Index n = block.rows();
    std::vector<double> spreads(n);
    for (const std::uint64_t seed : {1U, 2U}) {
        Matrix scratch = uniform_matrix(n, n, seed);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < n; ++i)
                scratch(i, j) =
                    block(i, j) + ((noise + (i == j ? on_diagonal : 0)) * scratch(i, j));
        }
        const std::vector<Complex> moved = lapack::eigenvalues(scratch);
        const std::vector<Index> partner = match_poles(poles, moved);
        for (Index i = 0; i < n; ++i)
            spreads[i] = std::max(spreads[i], std::abs(moved[partner[i]] - poles[i]));
    }
    return spreads;
}

UncertainPoles try_noise(MatrixView block, double noise, int exponent) {
    Matrix scratch(block);
    const std::vector<Complex> poles = lapack::eigenvalues(scratch);
    const std::vector<double> spreads = spread_under_noise(block, poles, noise);
    UncertainPoles found;
    found.reserve(poles.size());
    for (Index i = 0; i < length(poles); ++i)
        found.emplace_back(scale_binary(poles[i], exponent), scale_binary(spreads[i], exponent));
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
