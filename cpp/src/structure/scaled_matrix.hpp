// A square matrix brought near norm 1 by powers of two.
#pragma once

#include <tuple>

#include "reduction/units.hpp"

namespace polewright::detail {

/// D^-1 A D / 2^exponent, for D = diag(2^units).
template <class T>
struct ScaledMatrix {
    BasicMatrix<T> a;
    std::vector<int> units;
    int exponent = 0;
    double norm = 0;  ///< Frobenius.
    bool is_balanced = false;

    /// Balancing magnifies noise in small entries, so it is done only if it shrinks A a good deal.
    ScaledMatrix(BasicMatrixView<T> given, bool may_balance, const Interrupt& interrupt)
        : a(given), units(given.rows()) {
        exponent = std::max(exponent_in_units(a, units, -1, units, 1), -2000);
        if (may_balance) {
            const std::vector<int> better = balancing_units(a, interrupt);
            const int lower = exponent_in_units(a, better, -1, better, 1);
            is_balanced = lower != absent && lower < exponent - 4;
            if (is_balanced) std::tie(units, exponent) = std::pair(better, lower);
        }
        change_entry_units(a, units, -1, units, 1, -exponent);
        norm = std::max(frobenius_norm(as_doubles(a)), 1.0);
    }
};

}  // namespace polewright::detail
