/// \file
/// What this copy of the library is, and which vector code it runs.
#pragma once

#include <string>
#include <vector>

#include "polewright/export.hpp"

namespace polewright {

POLEWRIGHT_API const char* version();

/// The kernels in use: "baseline", "avx2" or "avx512". They are the widest available, unless the
/// environment variable POLEWRIGHT_SIMD, read once, names others.
/// \throws InputError if it names kernels that this machine cannot run.
POLEWRIGHT_API std::string instruction_set();

/// The kernels that this machine can run, narrowest first.
POLEWRIGHT_API std::vector<std::string> available_instruction_sets();

}  // namespace polewright
