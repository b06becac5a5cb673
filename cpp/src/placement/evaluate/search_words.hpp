// What the warnings and errors of the searches among gains say.
#pragma once

#include "placement/evaluate/evaluator.hpp"
#include "placement/reduce/output_model.hpp"

namespace polewright::detail {

/// Such as "the pole 2 of A is unobservable".
std::string describe(const FixedModes& fixed, const Problem& problem, TimeBase time);

/// Warns of the poles among `free_poles` that are not stable.
void add_unstable_poles(std::string& warning, const std::vector<Complex>& free_poles, Grade grade,
                        const FixedModes& fixed, const Evaluator& evaluator);

/// For a search that ended with only this `gain`, after so many `evaluations`.
SearchError search_error(const Evaluation& found, const Matrix& gain, const Evaluator& evaluator,
                         const OutputModel& model, Index evaluations);

}  // namespace polewright::detail
