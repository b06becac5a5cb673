// The minimal part of a system, with its response compared near the poles.
#pragma once

#include "controllability/minimal_part.hpp"
#include "polewright/controllability.hpp"

namespace polewright::detail {

struct CheckedPart {
    MinimalPart part;
    double response_error = 0;
    std::string warning;
    /// Where the responses were compared.
    std::vector<Complex> points;
    /// The poles of the whole less those of the part, which are surer than the decomposition's own.
    std::vector<Complex> hidden;
};

/// A mode can be hidden within the tolerance and still shape the response, where poles are
/// sensitive. The decomposition is then taken again in a better basis, and if that changes the
/// response too, only states that zeros cut off are removed. With a `tol` given, the first
/// decomposition stands. `part.spaces` are for the states given only if it `needs_spaces`.
CheckedPart checked_minimal_part(MatrixView a, MatrixView b, MatrixView c,
                                 std::optional<bool> discrete,
                                 const ControllabilityOptions& options, bool needs_spaces = false);

}  // namespace polewright::detail
