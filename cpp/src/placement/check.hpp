// Finds what a gain achieves, independently of how it was computed.
#pragma once

#include "polewright/placement.hpp"

namespace polewright::detail {

/// `diagnose` for arguments that are known to be valid.
Diagnostics check_gain(MatrixView a, MatrixView b, MatrixView gain,
                       const std::vector<Complex>& requested, bool eigenvector_condition,
                       const Interrupt& interrupt);

}  // namespace polewright::detail
