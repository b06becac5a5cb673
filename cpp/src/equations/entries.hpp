// What lets one template serve real and complex matrices.
#pragma once

#include <type_traits>

#include "core/block.hpp"

namespace polewright::detail {

inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex z) { return std::conj(z); }

inline double rough_size(double x) { return std::abs(x); }

/// The real (0) or imaginary (1) parts.
inline MatrixView component(ComplexMatrixView z, Index which) {
    const auto* parts = reinterpret_cast<const double*>(z.data());
    return {parts == nullptr ? parts : parts + which, z.rows(), z.cols(), 2 * z.row_stride(),
            2 * z.col_stride()};
}

/// The entries as doubles, for work that treats real and imaginary parts alike.
template <class T>
Block as_doubles(BasicMatrix<T>& m) {
    const Index rows = m.rows() * (std::is_same_v<T, Complex> ? 2 : 1);
    return {reinterpret_cast<double*>(m.data()), rows, m.cols(), std::max<Index>(rows, 1)};
}

template <class T>
BasicMatrix<T> adjoint(BasicMatrixView<T> a) {
    BasicMatrix<T> result(a.transposed());
    std::for_each_n(result.data(), a.rows() * a.cols(), [](T& x) { x = conjugate(x); });
    return result;
}

}  // namespace polewright::detail
