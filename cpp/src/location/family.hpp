// A proof that the eigenvalues of a matrix that depends on parameters stay in some regions.
#pragma once

#include "location/zones.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// A matrix that is a polynomial on the unit cube, by its coefficients in Bernstein's basis. Each
/// of its values is a convex combination of those.
struct MatrixFamily {
    /// 1 or 2 for each parameter.
    std::vector<Index> degrees;
    /// The first parameter's index runs fastest.
    std::vector<Matrix> coefficients;
    /// Entry by entry, how far any of them may be from the exact one.
    Matrix errors;
};

struct FamilyProof {
    bool proved = true;
    /// Otherwise the worst point that was seen, and how far its eigenvalues are inside. It is a
    /// counterexample if that is not positive.
    std::vector<double> point;
    double depth = infinity;
};

class FamilyProver {
public:
    /// \throws InputError for a region that has no certificate.
    FamilyProver(const std::vector<Region>& regions, const Interrupt& interrupt);

    /// Each piece of the cube that it looks at takes one from the `allowance` for each corner.
    FamilyProof prove(MatrixFamily family, Index& allowance) const;

private:
    const std::vector<Region>& regions_;
    const Interrupt& interrupt_;
    /// A real matrix whose eigenvalues are within all of these has them in the regions.
    std::vector<Fence> fences_;
};

}  // namespace polewright::detail
