#include "reduction/descriptor.hpp"

namespace polewright::detail {

void require_nonsingular(MatrixView e) {
    if (is_singular_to_rounding(e))
        throw InputError(
            "E is singular, or within rounding of it; this call needs a nonsingular E");
}

bool equals_identity(MatrixView e) {
    for (Index j = 0; j < e.cols(); ++j) {
        for (Index i = 0; i < e.rows(); ++i) {
            if (e(i, j) != (i == j ? 1 : 0)) return false;
        }
    }
    return true;
}

PencilUnits descriptor_units(MatrixView a, MatrixView e) {
    const PencilUnits own({}, e, 1);
    return {a, e, rate_of_pencil(own.of(a), own.of(e), {})};
}

}  // namespace polewright::detail
