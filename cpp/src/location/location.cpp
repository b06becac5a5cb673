// The public counts: check the arguments, count each part, add up.
#include "polewright/location.hpp"

#include "core/arithmetic.hpp"
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "location/parts.hpp"

namespace polewright {
namespace {

using namespace detail;

std::vector<CountedPart> parts_of(ComplexMatrixView a, const Region& region,
                                  const CountOptions& options) {
    const DefaultArithmetic arithmetic;
    require_square(a, "A");
    return is_real(a) ? count_parts(component(a, 0), region, options)
                      : count_parts(a, region, options);
}

Count total(const std::vector<CountedPart>& parts) {
    Count sum;
    for (const CountedPart& part : parts) {
        sum.inside += part.count.inside;
        sum.boundary += part.count.boundary;
        sum.outside += part.count.outside;
        sum.proved = sum.proved && part.count.proved;
    }
    if (!sum.proved) {
        sum.warning =
            "undecided: rounding errors could move an eigenvalue across the boundary, so the count "
            "is only that of the computed eigenvalues";
    }
    return sum;
}

Stability stability_of(const std::vector<CountedPart>& parts) {
    for (const CountedPart& part : parts) {
        if (part.count.proved && part.count.outside > 0) return Stability::unstable;
    }
    return total(parts).proved ? Stability::stable : Stability::undecided;
}

Region stable_region(bool discrete) {
    return discrete ? Region::unit_disk() : Region::left_half_plane();
}

ComplexMatrix companion(const std::vector<Complex>& coefficients) {
    require_matrix(ComplexMatrixView::row_major(coefficients.data(), 1, length(coefficients)),
                   "coefficients");
    const auto leading =
        std::find_if(coefficients.begin(), coefficients.end(), [](Complex c) { return c != 0.0; });
    if (leading == coefficients.end())
        throw InputError("coefficients are all zero, and the zero polynomial has no degree");

    const Index n = coefficients.end() - leading - 1;
    const int exponent = exponent_of(rough_size(*leading));
    ComplexMatrix a(n, n);
    for (Index j = 0; j < n; ++j) {
        if (j > 0) a(j, j - 1) = 1;
        const Complex c = leading[j + 1];
        if (c == 0.0) continue;
        if (std::abs(exponent_of(rough_size(c)) - exponent) > 1000)
            throw ResultOverflowError("the coefficients differ too much for double precision");
        a(0, j) = -scale_binary(c, -exponent) / scale_binary(*leading, -exponent);
    }
    return a;
}

}  // namespace

Count count_eigenvalues(MatrixView a, const Region& region, const CountOptions& options) {
    return total(count_parts(a, region, options));
}

Count count_eigenvalues(ComplexMatrixView a, const Region& region, const CountOptions& options) {
    return total(parts_of(a, region, options));
}

Count count_zeros(const std::vector<Complex>& coefficients, const Region& region,
                  const CountOptions& options) {
    const DefaultArithmetic arithmetic;
    if (options.e) throw InputError("count_zeros takes no E");
    return count_eigenvalues(companion(coefficients), region, options);
}

Stability stability(MatrixView a, bool discrete, const CountOptions& options) {
    return stability_of(count_parts(a, stable_region(discrete), options));
}

Stability stability(ComplexMatrixView a, bool discrete, const CountOptions& options) {
    return stability_of(parts_of(a, stable_region(discrete), options));
}

}  // namespace polewright
