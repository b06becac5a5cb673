// What warnings and refusals say: the fault, its cause, and what to try next.
#pragma once

#include "placement/evaluate/evaluator.hpp"
#include "placement/reduce/output_model.hpp"

namespace polewright::detail {

/// Empty if the grade needs no warning. `source` says which method made the gain, if one of ours
/// did.
std::string warning_for(const Evaluation& found, const Evaluator& evaluator, MatrixView gain,
                        const Placement* source);

/// For poles that were found elsewhere, among which others may be.
Diagnostics diagnose_values(const std::vector<Complex>& values, const Target& target);

/// Warns of poles that are met, but unlikely to be what the user wants: `given` ones that are
/// unstable in the declared discrete time, or unstable fixed ones that were `left_out`.
void add_remarks(std::string& warning, const std::vector<Complex>& given,
                 const std::vector<Complex>& left_out, TimeBase time);

/// For a request that leaves out some of the poles `fixed`.
UncontrollableError refusal(const std::vector<Complex>& requested,
                            const std::vector<Complex>& fixed, const Decomposition& decomposition,
                            const PoleTolerance& tolerance, bool observer);

/// For a request that has neither a pole for each state nor one for each that can move.
InputError wrong_count(Index count, const Decomposition& decomposition,
                       const PoleTolerance& tolerance);

/// The same where the fixed poles are not known.
InputError wrong_count(Index count, Index order, bool observer);

/// For a gain that moves `poles` although the decomposition has them fixed.
std::string describe_overruling(const std::vector<Complex>& poles,
                                const Decomposition& decomposition, const PoleTolerance& tolerance,
                                bool observer);

}  // namespace polewright::detail
