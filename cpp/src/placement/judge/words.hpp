// What warnings and refusals say: the fault, its cause, and what to try next.
#pragma once

#include "controllability/decomposition.hpp"
#include "placement/judge/check.hpp"

namespace polewright::detail {

/// The finding as the user gets it. `source` says which method made the gain, if one of ours did.
Diagnostics report(Finding found, const Loop& loop, const Target& target, const Placement* source,
                   const Interrupt& interrupt);

/// Warns of poles that are met, but unlikely to be what the user wants: `given` ones that are
/// unstable in the declared discrete time, or unstable fixed ones that were `left_out`.
void add_remarks(std::string& warning, const std::vector<Complex>& given,
                 const std::vector<Complex>& left_out, TimeBase time);

/// For a request that leaves out some of the poles `fixed`.
UncontrollableError refusal(const std::vector<Complex>& requested,
                            const std::vector<Complex>& fixed, const Decomposition& verdict,
                            const Resolution& resolution, bool observer);

/// For a request that has neither a pole for each state nor one for each that can move.
InputError wrong_count(Index count, const Decomposition& verdict, const Resolution& resolution);

}  // namespace polewright::detail
