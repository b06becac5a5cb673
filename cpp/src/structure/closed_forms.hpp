// Symmetrizers that can be read from a matrix's entries, however ill conditioned its eigenvalues.
// Each is only a candidate, which the caller must check.
#pragma once

#include "core/entries.hpp"

namespace polewright::detail {

/// The diagonal S that fits a spanning forest of A, as it does all of a tridiagonal matrix. Empty
/// if it does not fit every entry to rounding.
template <class T>
BasicMatrix<T> diagonal_symmetrizer(const BasicMatrix<T>& a) {
    const Index n = a.rows();
    const double allowed = 4 * static_cast<double>(n) * epsilon;
    BasicMatrix<T> s(n, n);
    std::vector<Index> reached;
    for (Index root = 0; root < n; ++root) {
        if (s(root, root) != T(0)) continue;
        s(root, root) = 1;
        for (reached = {root}; !reached.empty();) {
            const Index i = reached.back();
            reached.pop_back();
            for (Index j = 0; j < n; ++j) {
                const T wanted = s(i, i) * a(i, j);
                if (s(j, j) == T(0) && a(j, i) != T(0)) {
                    s(j, j) = std::real(wanted / conjugate(a(j, i)));
                    if (!std::isnormal(std::real(s(j, j)))) return {};
                    reached.push_back(j);
                }
                if (rough_size(wanted - (conjugate(a(j, i)) * s(j, j))) >
                    allowed * rough_size(wanted))
                    return {};
            }
        }
    }
    return s;
}

/// Reversing the states symmetrizes a real Toeplitz matrix, such as a Jordan block.
template <class T>
BasicMatrix<T> exchange_matrix(Index n) {
    BasicMatrix<T> s(n, n);
    for (Index i = 0; i < n; ++i) s(i, n - 1 - i) = 1;
    return s;
}

}  // namespace polewright::detail
