// Chooses the kernels for this processor.
#pragma once

#include "kernels/kernels.hpp"
#include "polewright/options.hpp"

namespace polewright::kernels {

const Build& build();
/// For work that would not fill the widest vectors.
const Build& narrow_build();
const Routines& routines(bool extended, Index order);

/// `interrupt` in the form that kernels take. It must outlive the result.
Poll as_poll(const Interrupt& interrupt);

}  // namespace polewright::kernels
