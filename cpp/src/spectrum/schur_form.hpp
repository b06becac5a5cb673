// A Schur form, with its eigenvalues gathered into groups and each group's invariant subspace.
#pragma once

#include "core/rounding.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

/// A = Z T Z^H. `z` is empty if it was not asked for, and `values` follows the diagonal of T.
template <class T>
struct SchurForm {
    BasicMatrix<T> t;
    BasicMatrix<T> z;
    std::vector<Complex> values;
};

template <class T>
SchurForm<T> schur_form(BasicMatrix<T> a, bool with_vectors);

/// Splits each 2 by 2 block by a rotation, at far less cost than a complex reduction.
SchurForm<Complex> triangular_form(const SchurForm<double>& real);
inline SchurForm<Complex> triangular_form(SchurForm<Complex> form) { return form; }

/// Adjacent eigenvalues of a Schur form.
struct Group {
    Index first = 0;
    Index count = 0;
    Index label = 0;

    Index end() const { return first + count; }
    template <class T>
    BasicBlock<T> diagonal_block(BasicMatrix<T>& m) const {
        return BasicBlock<T>(m).part(first, first, count, count);
    }
    template <class T>
    BasicBlock<T> columns(BasicMatrix<T>& m) const {
        return BasicBlock<T>(m).part(0, first, m.rows(), count);
    }
};

/// Makes eigenvalues with the same label adjacent, in the order in which the labels first appear.
std::vector<Group> gather(SchurForm<Complex>& form, const std::vector<Index>& labels,
                          const Interrupt& interrupt);
/// Conjugates must have the same label, and the form its vectors. If two eigenvalues are too close
/// to be exchanged, all end in one group.
std::vector<Group> gather(SchurForm<double>& form, const std::vector<Index>& labels,
                          const Interrupt& interrupt);

/// T right = right D and left^H right = I, where D is the groups' diagonal blocks of T. A group
/// that shares an eigenvalue with another has columns that are not finite.
template <class T>
struct InvariantBases {
    BasicMatrix<T> right;
    BasicMatrix<T> left;

    /// A bound on the norm of the group's spectral projector, or infinity.
    double projector_norm(Group group) {
        return norm_bound(group.columns(right)) * norm_bound(group.columns(left));
    }
};

template <class T>
InvariantBases<T> invariant_bases(BasicMatrix<T>& t, const std::vector<Group>& groups,
                                  const Interrupt& interrupt);

}  // namespace polewright::detail
