// Balancing for one square matrix, real or complex.
#pragma once

#include "core/entries.hpp"
#include "reduction/balance.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {

/// The exponents of the D for which D^-1 A D is balanced.
template <class T>
std::vector<int> balancing_units(const BasicMatrix<T>& a, const Interrupt& interrupt) {
    Matrix sizes(a.rows(), a.cols());
    std::transform(a.data(), a.data() + (a.rows() * a.cols()), sizes.data(),
                   [](T x) { return rough_size(x); });
    return balance(sizes, {nullptr, a.rows(), 0, 1}, {}, interrupt, Balancing::light).states;
}

/// Multiplies entry (i, j) by 2^(row_sign * rows[i] + col_sign * cols[j] + exponent).
template <class T>
void change_entry_units(BasicMatrix<T>& m, const std::vector<int>& rows, int row_sign,
                        const std::vector<int>& cols, int col_sign, int exponent) {
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            m(i, j) = scale_binary(m(i, j), (row_sign * rows[i]) + (col_sign * cols[j]) + exponent);
        }
    }
}

/// The exponent of the largest entry after that change, which might overflow; or `absent`.
template <class T>
int exponent_in_units(const BasicMatrix<T>& m, const std::vector<int>& rows, int row_sign,
                      const std::vector<int>& cols, int col_sign) {
    int exponent = absent;
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            if (m(i, j) == T(0)) continue;
            exponent = std::max(exponent, exponent_of(rough_size(m(i, j))) + (row_sign * rows[i]) +
                                              (col_sign * cols[j]));
        }
    }
    return exponent;
}

}  // namespace polewright::detail
