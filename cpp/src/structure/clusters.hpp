// Which eigenvalues of a Schur form are one, and with what Jordan blocks.
#pragma once

#include "polewright/structure.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {

struct Cluster {
    JordanEigenvalue item;  ///< With absolute gaps.
    double projector_norm = 1;
};

/// `norm` is the form's Frobenius norm, and `threshold` the largest singular value that is zero.
std::vector<Cluster> find_clusters(SchurForm<Complex> form, double norm, double threshold,
                                   const Interrupt& interrupt);

}  // namespace polewright::detail
