// The proof for the plants between those of a grid, cell by cell.
#pragma once

#include "location/family.hpp"
#include "placement/problem/set_request.hpp"

namespace polewright::detail {

struct GridProof : FamilyProof {
    /// If it is not proved: the first corner of the cell, and the end of a sentence about it. The
    /// point is then in units of the grid's steps.
    Index corner = 0;
    std::string words;
};

/// \throws InputError unless the closed loop is a polynomial in the parameters, and the regions
/// have certificates.
void require_provable(const PlantSet& set, const std::vector<Region>& regions);

/// `gain` gives that of each plant. It may vary only if C does not, and there is no D.
GridProof prove_between(const PlantSet& set, const std::function<MatrixView(Index)>& gain,
                        const std::vector<Region>& regions, const Interrupt& interrupt);

}  // namespace polewright::detail
