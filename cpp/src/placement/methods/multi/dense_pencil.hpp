// [-B, A - pole] by its singular values, for what the sweep on a band does not give: Jordan chains,
// poles that feedback cannot move, and more inputs than states. It takes O(n^3) operations.
#pragma once

#include "kernels/kernels.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

/// Its vectors are g above x, and are real for a real pole.
class DensePencil {
public:
    /// The pole multiplies `e`, if that has rows.
    DensePencil(MatrixView a, MatrixView b, kernels::Shift pole, MatrixView e = {});

    /// An orthonormal basis for (A - pole) x = B g. It has a member for each input, and up to
    /// `fixed` more if the pencil nearly loses that much rank.
    ComplexMatrix null_space(Index fixed = 0) const;
    /// The least solutions of (A - pole) x - B g = `right`.
    ComplexMatrix solve(const ComplexMatrix& right) const;

private:
    Index n_;
    lapack::ComplexSvd svd_;
};

}  // namespace polewright::detail
