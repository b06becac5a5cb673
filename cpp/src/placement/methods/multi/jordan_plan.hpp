// Which Jordan structure to give repeated poles.
//
// A closed loop is built in levels, each of some independent eigenvectors of one pole, and a pole's
// longest Jordan chain is as long as it has levels. A level of width w shortens w different chains
// of the controllability structure by one state. So the widths must fit the indices as the columns
// of a 0-1 matrix fit its row sums, which is Rosenbrock's theorem.
#pragma once

#include "placement/methods/multi/balanced.hpp"

namespace polewright::detail {

inline bool is_same_pole(Shift x, Shift y) { return x.real == y.real && x.imag == y.imag; }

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

/// The controllability indices if links weaker than `tol` did not count. What is then out of reach
/// is put on the longest chain, which is a plan that any controllable pair can follow.
std::vector<Index> indices_at(const Balanced& pair, double tol, const Interrupt& interrupt);

/// The shortest Jordan chains that `indices`, largest first, allow.
JordanPlan shortest_chains(const Balanced& pair, std::vector<Index> indices);
/// One eigenvector at a time, so that a repeated pole may form a single chain.
JordanPlan longest_chains(const Balanced& pair);

}  // namespace polewright::detail
