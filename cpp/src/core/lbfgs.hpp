// Smooth minimization by limited-memory BFGS (Nocedal, "Updating quasi-Newton matrices with limited
// storage").
#pragma once

#include <functional>

#include "core/block.hpp"

namespace polewright::detail {

using Point = std::vector<double>;

/// Returns the value at the first argument, or infinity, and writes the gradient to the second. A
/// cost that is defined on a surface moves the point onto it, and gives the gradient along it.
using Cost = std::function<double(Point&, Point&)>;

struct Descent {
    Index iterations = 0;       ///< At most.
    double tol = 0;             ///< It stops when ten iterations together gain less,
    double flat = 1e-10;        ///< or when the gradient is this short.
    Index memory = 8;           ///< The steps from which the curvature is taken.
    double enough = -infinity;  ///< It also stops at this value.
    /// At a kink the last step says nothing of the curvature elsewhere, so the first step's is kept
    /// (Lewis and Overton, "Nonsmooth optimization via quasi-Newton methods").
    bool has_kinks = false;
};

struct Minimum {
    Point point;
    double value = infinity;
    Index iterations = 0;
    double last_decrease = 0;
};

Minimum minimize(const Cost& cost, Point start, const Descent& descent);

}  // namespace polewright::detail
