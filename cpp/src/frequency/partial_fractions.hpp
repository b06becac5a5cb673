// A response as a sum over its poles, which bounds it on a whole band of frequencies at a cost of
// O(n). The level sets that say the same take an eigenvalue problem of twice the order.
#pragma once

#include "frequency/response.hpp"

namespace polewright::detail {

struct FrequencyBand {
    double low;
    double high;
};

class PartialFractions {
public:
    explicit PartialFractions(const Response& g);

    /// Bands outside of which the norm is below `level`, and in the middle of which it is not.
    /// Empty if the sum is too inaccurate at the `peak` to tell, or the response too flat.
    std::optional<std::vector<FrequencyBand>> bands_above(double level, double peak,
                                                          std::vector<FrequencyBand> open) const;

private:
    /// The norm of the tangent at w, taken at w + `step`.
    double tangent_norm(double w, double step) const;
    double bound_on(FrequencyBand band, double level) const;

    const Response& g_;
    /// No poles if the eigenvectors are too nearly dependent. Each residue is a column of `seen_`
    /// times a row of `driven_`, and has that `size`.
    std::vector<Complex> poles_;
    ComplexMatrix seen_;
    ComplexMatrix driven_;
    std::vector<double> sizes_;
};

}  // namespace polewright::detail
