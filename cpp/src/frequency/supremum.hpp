// The greatest norm of a response over all frequencies.
#pragma once

#include "frequency/response.hpp"

namespace polewright::detail {

struct Supremum {
    double value = 0;      ///< At `frequency`.
    double frequency = 0;  ///< In the response's own units.
    double bound = 0;      ///< No frequency has more, but for rounding.
};

/// Of the largest singular value.
Supremum peak_of(const Response& g);

/// Of the least that diagonal scaling makes of it at each frequency (Lawrence, Tits and Van Dooren,
/// "A fast algorithm for the computation of an upper bound on the mu-norm").
Supremum scaled_peak_of(const Response& g);

}  // namespace polewright::detail
