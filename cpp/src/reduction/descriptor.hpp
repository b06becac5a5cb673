// What the calls on E x' = A x + B u with a nonsingular E share.
#pragma once

#include "reduction/pencil.hpp"

namespace polewright::detail {

/// \throws InputError if the square E is singular, or may be for all that its last digits say.
void require_nonsingular(MatrixView e);

bool equals_identity(MatrixView e);

/// The |entries|.
template <class T>
Matrix absolute_entries(const BasicMatrix<T>& m) {
    Matrix sizes(m.rows(), m.cols());
    std::transform(m.data(), m.data() + (m.rows() * m.cols()), sizes.data(),
                   [](T x) { return std::abs(x); });
    return sizes;
}

/// Units for the pencil at the rate of its faster poles, where E has its share in every row.
PencilUnits descriptor_units(MatrixView a, MatrixView e);

}  // namespace polewright::detail
