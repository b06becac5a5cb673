// The frequencies at which a response may cross a level, as the imaginary zeros of a system of
// twice the order. Each list is sorted, and may hold too many: the response itself must be asked
// what happens between them.
#pragma once

#include "frequency/response.hpp"

namespace polewright::detail {

/// Where a singular value is `level`, which is positive.
std::vector<double> level_crossings(const Response& g, double level);

/// For one input and one output: where the real part is `level`, and where the response is real.
std::vector<double> real_part_crossings(const Response& g, double level);
std::vector<double> real_axis_crossings(const Response& g);

/// A frequency between two, of which the first may be zero and the second infinite.
double frequency_between(double low, double high);

}  // namespace polewright::detail
