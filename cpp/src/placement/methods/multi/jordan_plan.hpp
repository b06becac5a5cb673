// Which Jordan structure to give repeated poles.
//
// A closed loop is built in levels, each of some independent eigenvectors of one pole, and a pole's
// longest Jordan chain is as long as it has levels. A level of width w shortens w different chains
// of the controllability structure by one state. So the widths must fit the indices as the columns
// of a 0-1 matrix fit its row sums, which is Rosenbrock's theorem.
#pragma once

#include "placement/problem/request.hpp"

namespace polewright::detail {

struct Level {
    Shift pole;
    Index width = 1;
    /// Later levels fit only if this one shortens the longest chains, as a generic choice does.
    bool generic = false;
};

struct JordanPlan {
    std::vector<Level> levels;  ///< Widest first.
    bool diagonalizable = true;
};

/// Makes the longest chains as short as `indices`, largest first, allow.
JordanPlan plan_jordan_structure(const std::vector<Shift>& shifts, std::vector<Index> indices);

}  // namespace polewright::detail
