#include "placement/methods/search/elimination.hpp"

namespace polewright::detail {
namespace {

/// Solves row k of y = M x for x_k, and substitutes it in the other rows.
void exchange(ComplexMatrix& m, Index k) {
    const Index size = m.rows();
    const Complex reciprocal = std::conj(m(k, k)) / std::norm(m(k, k));
    const Complex* const own = &m(0, k);
    for (Index j = 0; j < size; ++j) {
        if (j == k) continue;
        const Complex factor = -m(k, j) * reciprocal;
        Complex* const column = &m(0, j);
        for (Index i = 0; i < size; ++i) column[i] += plain_product(own[i], factor);
        column[k] = factor;
    }
    for (Index i = 0; i < size; ++i) m(i, k) *= reciprocal;
    m(k, k) = reciprocal;
}

}  // namespace

Elimination::Elimination(ComplexMatrix m, Index width, double negligible) {
    const Index size = m.rows();
    std::vector<Index> rows = first_indices(size);
    std::vector<Index> columns = rows;
    Index rank = 0;
    for (; rank < size - width; ++rank) {
        double largest = 0;
        Index row = rank;
        Index column = rank;
        for (Index j = rank; j < size; ++j) {
            for (Index i = rank; i < size; ++i) {
                if (rough_size(m(i, j)) > largest)
                    std::tie(largest, row, column) = std::tuple(rough_size(m(i, j)), i, j);
            }
        }
        if (!(largest > std::max(negligible, 0x1p-400))) break;
        std::swap(rows[rank], rows[row]);
        std::swap(columns[rank], columns[column]);
        for (Index k = 0; k < size; ++k) std::swap(m(rank, k), m(row, k));
        for (Index k = 0; k < size; ++k) std::swap(m(k, rank), m(k, column));
        const int scale = exponent_of(largest);
        pivots *= scale_binary((row == rank) == (column == rank) ? m(rank, rank) : -m(rank, rank),
                               -scale);
        exponent += scale;
        exchange(m, rank);
    }
    left = right = ComplexMatrix(size, size - rank);
    inverse = ComplexMatrix(size, size);
    for (Index j = rank; j < size; ++j) left(rows[j], j - rank) = right(columns[j], j - rank) = 1;
    for (Index k = 0; k < rank; ++k) {
        for (Index j = 0; j < rank; ++j) inverse(columns[k], rows[j]) = m(k, j);
        for (Index j = rank; j < size; ++j) {
            right(columns[k], j - rank) = m(k, j);
            left(rows[k], j - rank) = -m(j, k);
        }
    }
}

}  // namespace polewright::detail
