// What lets one template serve real and complex matrices.
#pragma once

#include <type_traits>

#include "core/block.hpp"

namespace polewright::detail {

inline double conjugate(double x) { return x; }
inline Complex conjugate(Complex z) { return std::conj(z); }

inline double rough_size(double x) { return std::abs(x); }

/// x y, without the compiler's guard against NaN, which costs more than the product.
inline Complex plain_product(Complex x, Complex y) {
    return {(x.real() * y.real()) - (x.imag() * y.imag()),
            (x.real() * y.imag()) + (x.imag() * y.real())};
}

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

inline bool is_real(ComplexMatrixView z) { return largest_entry(component(z, 1)) == 0; }

template <class T>
void add_to_diagonal(BasicMatrix<T>& m, T shift) {
    for (Index i = 0; i < m.rows(); ++i) m(i, i) += shift;
}

template <class T, class Factor>
void multiply_entries(BasicBlock<T> m, Factor factor) {
    for (Index j = 0; j < m.cols; ++j)
        std::for_each_n(m.column(j), m.rows, [=](T& x) { x *= factor; });
}

/// Y <- Y + factor X.
inline void add_multiple(double factor, MatrixView x, Block y) {
    for (Index j = 0; j < y.cols; ++j) {
        for (Index i = 0; i < y.rows; ++i) y(i, j) += factor * x(i, j);
    }
}

template <class T>
BasicMatrix<T> copy_of(BasicBlock<T> m) {
    return BasicMatrix<T>(m.view());
}

inline ComplexMatrix as_complex(MatrixView a) {
    ComplexMatrix z(a.rows(), a.cols());
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) z(i, j) = a(i, j);
    }
    return z;
}

template <class T>
BasicMatrix<T> adjoint(BasicMatrixView<T> a) {
    BasicMatrix<T> result(a.transposed());
    std::for_each_n(result.data(), a.rows() * a.cols(), [](T& x) { x = conjugate(x); });
    return result;
}

/// Calls visit(i, j) for each i <= j, in tiles, so that entry (j, i) is in the cache too.
template <class Visit>
void for_upper_triangle(Index n, Visit visit) {
    constexpr Index tile = 32;
    for (Index left = 0; left < n; left += tile) {
        for (Index top = 0; top <= left; top += tile) {
            for (Index j = left; j < std::min(left + tile, n); ++j) {
                for (Index i = top; i < std::min(top + tile, j + 1); ++i) visit(i, j);
            }
        }
    }
}

template <class T>
bool is_hermitian_to_rounding(BasicMatrix<T>& q) {
    double largest = 0;
    for_upper_triangle(q.rows(), [&](Index i, Index j) {
        largest = std::max(largest, rough_size(q(i, j) - conjugate(q(j, i))));
    });
    return largest <= 8 * static_cast<double>(q.rows()) * epsilon * largest_entry(as_doubles(q));
}

template <class T>
void keep_hermitian_part(BasicBlock<T> x) {
    for_upper_triangle(x.rows, [&](Index i, Index j) {
        if (x(i, j) == conjugate(x(j, i))) return;  // halving could lose a subnormal
        const T mean = (x(i, j) / 2.0) + (conjugate(x(j, i)) / 2.0);
        x(j, i) = conjugate(mean);
        x(i, j) = mean;
    });
}

}  // namespace polewright::detail
