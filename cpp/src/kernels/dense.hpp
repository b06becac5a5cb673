// Products and inverses of matrices so small that a call into LAPACK costs more than the work.
// Their columns are padded with zeros to whole vectors; lists are not.
#pragma once

#include "kernels/products.hpp"

namespace polewright::kernels {
namespace {

/// A tile of C that stays in registers.
template <int Height, int Width>
POLEWRIGHT_INLINE void multiply_tile(const SmallProduct& job, Index row, Index col) {
    Vector sums[Width][Height] = {};
    for (Index k = 0; k < job.inner; ++k) {
        Vector left[Height];
        for (int i = 0; i < Height; ++i)
            left[i] = load(job.a + row + (i * lanes) + (k * job.stride));
        for (int j = 0; j < Width; ++j) {
            const Vector right =
                broadcast(job.b[(k * job.b_row_stride) + ((col + j) * job.b_col_stride)]);
            for (int i = 0; i < Height; ++i) sums[j][i] = mul_add(left[i], right, sums[j][i]);
        }
    }
    for (int j = 0; j < Width; ++j) {
        for (int i = 0; i < Height; ++i)
            store(job.c + row + (i * lanes) + ((col + j) * job.stride), job.factor * sums[j][i]);
    }
}

template <int Width>
POLEWRIGHT_INLINE void multiply_columns(const SmallProduct& job, Index col) {
    Index row = 0;
    for (; row + lanes < job.rows; row += 2 * lanes) multiply_tile<2, Width>(job, row, col);
    if (row < job.rows) multiply_tile<1, Width>(job, row, col);
}

inline void multiply_small(const SmallProduct& given) {
    const SmallProduct job = given;  // which the stores cannot alias
    Index col = 0;
    for (; col + 4 <= job.cols; col += 4) multiply_columns<4>(job, col);
    for (; col + 2 <= job.cols; col += 2) multiply_columns<2>(job, col);
    if (col < job.cols) multiply_columns<1>(job, col);
}

inline void dot_columns(const double* a, Index rows, Index cols, Index stride, const double* x,
                        double* products) {
    for (Index j = 0; j < cols; ++j) {
        Vector sum{};
        for (Index i = 0; i < rows; i += lanes)
            sum = mul_add(load(a + i + (j * stride)), load(x + i), sum);
        products[j] = sum_lanes(sum);
    }
}

inline double dot_lists(const double* x, const double* y, Index count) {
    Vector sums[2] = {};
    Index i = 0;
    for (; i + (2 * lanes) <= count; i += 2 * lanes) {
        for (Index k = 0; k < 2; ++k)
            sums[k] = mul_add(load(x + i + (k * lanes)), load(y + i + (k * lanes)), sums[k]);
    }
    double rest = 0;
    for (; i < count; ++i) rest = mul_add(x[i], y[i], rest);
    return sum_lanes(sums[0] + sums[1]) + rest;
}

inline void add_lists(const double* y, double factor, const double* x, double* z, Index count) {
    Index i = 0;
    for (; i + lanes <= count; i += lanes)
        store(z + i, mul_add(broadcast(factor), load(x + i), load(y + i)));
    for (; i < count; ++i) z[i] = mul_add(factor, x[i], y[i]);
}

/// Rows of A that fill a V, from the right.
template <class V, class Load, class Store>
POLEWRIGHT_INLINE void reflect_rows(const double* v, double tau, double* a, Index cols,
                                    Index stride, Load read, Store write) {
    V sum{};
    for (Index j = 0; j < cols; ++j) sum = mul_add(v[j] - V{}, read(a + (j * stride)), sum);
    sum *= -tau;
    for (Index j = 0; j < cols; ++j)
        write(a + (j * stride), mul_add(v[j] - V{}, sum, read(a + (j * stride))));
}

inline void reflect_small(bool from_left, const double* v, double tau, double* a, Index rows,
                          Index cols, Index stride) {
    if (from_left) {
        for (double* x = a; cols-- > 0; x += stride)
            add_lists(x, -tau * dot_lists(v, x, rows), v, x, rows);
        return;
    }
    Index i = 0;
    for (; i + lanes <= rows; i += lanes) {
        reflect_rows<Vector>(
            v, tau, a + i, cols, stride, [](const double* x) { return load(x); },
            [](double* x, Vector y) { store(x, y); });
    }
    for (; i < rows; ++i) {
        reflect_rows<double>(
            v, tau, a + i, cols, stride, [](const double* x) { return *x; },
            [](double* x, double y) { *x = y; });
    }
}

/// Gauss and Jordan's elimination, with columns for rows, so that every step moves whole vectors.
inline bool invert_small(double* a, Index n, Index stride) {
    Index pivots[largest_small_order];
    double factors[largest_small_order];
    for (Index k = 0; k < n; ++k) {
        Index pivot = k;
        for (Index j = 0; j < n; ++j) factors[j] = a[k + (j * stride)];
        double largest = 0;
        for (Index j = k; j < n; ++j) {
            const double size = magnitude(factors[j]);
            pivot = size > largest ? j : pivot;
            largest = size > largest ? size : largest;
        }
        if (!(largest > 0)) return false;
        pivots[k] = pivot;
        const double inverse = 1 / factors[pivot];
        factors[pivot] = factors[k];

        // Row k ends as that of the identity, so it is reused for the inverse.
        for (Index i = 0; i < n; i += lanes) {
            const auto is_own = lane_numbers(EveryLane{}) == static_cast<double>(k - i);
            const Vector column =
                (is_own ? broadcast(1.0) : load(a + i + (pivot * stride))) * inverse;
            store(a + i + (pivot * stride), load(a + i + (k * stride)));
            double* at = a + i;
            if (i == round_down(k)) {
                for (Index j = 0; j < n; ++j, at += stride)
                    store(at,
                          mul_add(broadcast(-factors[j]), column, is_own ? Vector{} : load(at)));
            } else {
#pragma GCC unroll 4
                for (Index j = 0; j < n; ++j, at += stride)
                    store(at, mul_add(broadcast(-factors[j]), column, load(at)));
            }
            store(a + i + (k * stride), column);
        }
    }
    for (Index k = n - 1; k >= 0; --k) {
        for (Index j = 0; pivots[k] != k && j < n; ++j) {
            const double entry = a[k + (j * stride)];
            a[k + (j * stride)] = a[pivots[k] + (j * stride)];
            a[pivots[k] + (j * stride)] = entry;
        }
    }
    return true;
}

}  // namespace
}  // namespace polewright::kernels
