// One sweep of rotations over all the rows or all the columns of a matrix that has no padding.
#pragma once

#include "kernels/span.hpp"

namespace polewright::kernels {
namespace {

template <class V>
POLEWRIGHT_INLINE V turn(V c, V s, V next, V& carried) {
    const V finished = dot2(c, carried, -s, next);
    carried = dot2(c, next, s, carried);
    return finished;
}

/// Entries [0, last] of a line whose entries are `step` apart, with the last held in `carried`.
inline void turn_line(const double* c, const double* s, double* x, Index step, Index last,
                      double carried) {
    for (Index i = last - 1; i >= 0; --i)
        x[(i + 1) * step] = turn(c[i], s[i], x[i * step], carried);
    x[0] = carried;
}

/// `lanes` columns at a time, a tile at a time from the bottom, transposed in the registers.
inline void turn_rows(const double* c, const double* s, double* a, Index rows, Index cols,
                      Index stride) {
    Index j = 0;
    for (; j + lanes <= cols; j += lanes) {
        double* const panel = a + (j * stride);
        Vector carried = Span<double>({panel + rows - 1, nullptr}).gather(stride, lanes);
        Index last = rows - 1;
        for (; last >= lanes; last -= lanes) {
            const Index first = last - lanes;
            Vector tile[lanes];
#pragma GCC unroll 8
            for (Index k = 0; k < lanes; ++k) tile[k] = load(panel + first + (k * stride));
            transpose_groups<lanes / 2>(tile, EveryLane{});
#pragma GCC unroll 8
            for (Index k = lanes - 1; k >= 0; --k) {
                tile[k] = turn(broadcast(c[first + k]), broadcast(s[first + k]), tile[k], carried);
            }
            transpose_groups<lanes / 2>(tile, EveryLane{});
#pragma GCC unroll 8
            for (Index k = 0; k < lanes; ++k) store(panel + first + 1 + (k * stride), tile[k]);
        }
        for (Index k = 0; k < lanes; ++k)
            turn_line(c, s, panel + (k * stride), 1, last, carried[k]);
    }
    for (; j < cols; ++j)
        turn_line(c, s, a + (j * stride), 1, rows - 1, a[rows - 1 + (j * stride)]);
}

inline void turn_columns(const double* c, const double* s, double* a, Index rows, Index cols,
                         Index stride) {
    for (Index j = cols - 2; j >= 0; --j) {
        double* const first = a + (j * stride);
        double* const second = first + stride;
        const Vector cosine = broadcast(c[j]);
        const Vector sine = broadcast(s[j]);
        Index i = 0;
        for (; i + lanes <= rows; i += lanes) {
            Vector carried = load(second + i);
            store(second + i, turn(cosine, sine, load(first + i), carried));
            store(first + i, carried);
        }
        for (; i < rows; ++i) {
            double carried = second[i];
            second[i] = turn(c[j], s[j], first[i], carried);
            first[i] = carried;
        }
    }
}

inline void rotate_neighbours(bool from_left, const double* cosines, const double* sines, double* a,
                              Index rows, Index cols, Index stride) {
    if (rows > 0) (from_left ? turn_rows : turn_columns)(cosines, sines, a, rows, cols, stride);
}

}  // namespace
}  // namespace polewright::kernels
