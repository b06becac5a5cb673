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

/// For a request that has neither a pole for each state nor one for each of the `movable`. `cause`
/// says why those are fewer.
InputError wrong_count(const Problem& problem, Index movable, const std::string& cause = {});

/// Without the digits that are only rounding.
std::string fixed_poles_text(std::vector<Complex> poles, const Decomposition& decomposition,
                             const PoleTolerance& tolerance);

/// For a gain that moves `poles` although the decomposition has them fixed.
std::string describe_overruling(const std::vector<Complex>& poles,
                                const Decomposition& decomposition, const PoleTolerance& tolerance,
                                bool observer);

// search_words.cpp

/// Such as "the pole 2 of A is unobservable".
std::string describe(const FixedModes& fixed, const Problem& problem, TimeBase time);

/// For regions that do not hold all of those. The loop's other `poles` hint at the time base.
UncontrollableError fixed_outside(const FixedModes& fixed, const Problem& problem,
                                  const std::vector<Complex>& poles, const std::string& prefix);

/// Warns of the poles among `free_poles` that are outside `Problem::free_regions`.
void add_unstable_poles(std::string& warning, const std::vector<Complex>& free_poles, Grade grade,
                        const FixedModes& fixed, const Evaluator& evaluator);

/// For a search that ended with only this `gain`, after so many `evaluations`.
SearchError search_error(const Evaluation& found, const Matrix& gain, const Evaluator& evaluator,
                         const OutputModel& model, Index evaluations);

}  // namespace polewright::detail
