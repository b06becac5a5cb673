// Writable matrices by columns, as LAPACK wants them, and the plain loops over them.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "polewright/matrix.hpp"

namespace polewright::detail {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();

template <class T, class Memory>
Index length(const std::vector<T, Memory>& items) {
    return static_cast<Index>(items.size());
}

/// A writable view whose columns are contiguous and `stride` apart.
template <class T>
struct BasicBlock {
    T* data = nullptr;
    Index rows = 0;
    Index cols = 0;
    Index stride = 1;

    BasicBlock() = default;
    BasicBlock(T* first, Index row_count, Index col_count, Index col_stride)
        : data(first), rows(row_count), cols(col_count), stride(col_stride) {}
    BasicBlock(BasicMatrix<T>& m)
        : data(m.data()), rows(m.rows()), cols(m.cols()), stride(std::max<Index>(m.rows(), 1)) {}

    T& operator()(Index i, Index j) const { return data[i + (j * stride)]; }
    T* column(Index j) const { return rows == 0 ? data : data + (j * stride); }
    /// The `row_count` by `col_count` block whose first entry is (i, j).
    BasicBlock part(Index i, Index j, Index row_count, Index col_count) const {
        const bool empty = row_count == 0 || col_count == 0;
        return {empty ? data : &(*this)(i, j), row_count, col_count, stride};
    }
    BasicMatrixView<T> view() const { return {data, rows, cols, 1, stride}; }
    operator BasicMatrixView<T>() const { return view(); }
};
using Block = BasicBlock<double>;
using ComplexBlock = BasicBlock<Complex>;

/// How far a pole is inside the region of stability; negative outside it.
inline double stability_depth(Complex z, bool discrete) {
    return discrete ? 1 - std::abs(z) : -z.real();
}

/// The bits of |x|.
inline std::uint64_t size_bits(double x) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &x, sizeof bits);
    return bits << 1U >> 1U;
}

/// The exponent of a nonzero x: what std::ilogb gives, without the call.
inline int exponent_of(double x) {
    const auto field = static_cast<int>(size_bits(x) >> 52U);
    return field == 0 ? std::ilogb(x) : field - 1023;
}

/// What std::ldexp gives, usually without the call.
inline double scale_binary(double x, int exponent) {
    if (std::abs(exponent) > 1000) return std::ldexp(x, exponent);
    const std::uint64_t bits = static_cast<std::uint64_t>(exponent + 1023) << 52U;
    double factor = 0;
    std::memcpy(&factor, &bits, sizeof bits);
    return x * factor;
}

inline Complex scale_binary(Complex z, int exponent) {
    return {scale_binary(z.real(), exponent), scale_binary(z.imag(), exponent)};
}

/// The larger of |Re z| and |Im z|, which unlike |z| cannot overflow.
inline double rough_size(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

/// The `rows` by `cols` block of `a` whose first entry is (i, j).
inline MatrixView part(MatrixView a, Index i, Index j, Index rows, Index cols) {
    return {rows == 0 || cols == 0 ? a.data() : &a(i, j), rows, cols, a.row_stride(),
            a.col_stride()};
}

/// 0, 1, ..., count - 1.
std::vector<Index> first_indices(Index count);
Matrix submatrix(MatrixView a, const std::vector<Index>& rows, const std::vector<Index>& cols);
Matrix identity(Index order);
/// [A B].
Matrix side_by_side(MatrixView a, MatrixView b);
/// [A; B].
Matrix stacked(MatrixView top, MatrixView bottom);
/// Entry (i, j) times 2^(`columns`[j] - `rows`[i]). An empty list counts as zeros.
Matrix in_units(MatrixView m, const std::vector<int>& rows, const std::vector<int>& columns);
/// Entries spread evenly over (-1, 1), the same on every platform.
Matrix uniform_matrix(Index rows, Index cols, std::uint64_t seed);
/// Half of the nonzero entries, at random, move to a neighbouring double.
Matrix rounded_otherwise(MatrixView m, std::uint64_t seed);
/// The same, but each entry changes by a random fraction of itself, up to `error` if that is more.
Matrix perturbed(MatrixView m, double error, std::uint64_t seed);

void copy(MatrixView from, Block to);
void set_to_zero(Block a);
/// Multiplies by 2^exponent.
void scale_binary(Block a, int exponent);
/// The largest |entry|, or infinity if one is not finite.
double largest_entry(MatrixView a);
double absolute_sum(const double* x, Index count);
/// Scales by a power of two so that the largest entry is in [1, 2). Returns the exponent removed.
int normalize(Block a);
/// The Frobenius norm of any finite matrix, or the largest double.
double size_of(MatrixView m);
/// For a matrix whose squares cannot overflow.
double frobenius_norm(Block a);
double frobenius_norm(ComplexBlock a);
/// G <- G T^-1, for the upper triangle T in the top of `t`.
void divide_by_triangle(Block g, MatrixView t);
/// Takes from column j its parts along the orthonormal columns before it, judging by the first
/// `rows` rows alone. Returns the length that is left in those.
double orthogonalize(ComplexBlock a, Index j, Index rows);

}  // namespace polewright::detail
