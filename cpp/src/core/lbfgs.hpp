// Smooth minimization by limited-memory BFGS (Nocedal, "Updating quasi-Newton matrices with limited
// storage").
#pragma once

#include <functional>

#include "core/block.hpp"

namespace polewright::detail {

using Point = std::vector<double>;

/// Returns the value at the first argument, or infinity, and writes the gradient to the second.
using Objective = std::function<double(const Point&, Point&)>;

struct Minimum {
    Point point;
    double value = infinity;
    Index iterations = 0;
    double last_decrease = 0;
};

/// Stops when ten iterations together gain less than `tol`.
Minimum minimize(const Objective& objective, Point start, Index max_iterations, double tol);

}  // namespace polewright::detail
