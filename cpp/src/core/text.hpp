// Numbers and shapes as messages show them.
#pragma once

#include <string>

#include "polewright/matrix.hpp"

namespace polewright::detail {

std::string to_text(double x, int digits = 6);
std::string to_text(Complex z, int digits = 6);
/// A list of poles, cut short if it is long.
std::string to_text(const std::vector<Complex>& poles, int digits = 6);
std::string percent(double fraction);
std::string shape_text(MatrixView a);
/// Joins one more reason to a warning.
void add_reason(std::string& warning, const std::string& reason);
/// "1 pole", "2 poles".
std::string counted(Index count, const std::string& noun);

}  // namespace polewright::detail
