/// \file
/// Eigen's matrices as arguments and results. Nothing else in the library needs Eigen.
///
/// Matrices, arrays, vectors, maps, blocks, evenly spaced slices and transposes of doubles are read
/// in place. Other expressions, and entries of other types, are evaluated for the length of the
/// call. They do not convert to a `MatrixView`, which would outlive their value.
#pragma once

#include <Eigen/Core>

#include "polewright/polewright.hpp"

namespace polewright {
namespace detail {

template <class Source, class = void>
inline constexpr bool is_special = false;
template <class Source>
inline constexpr bool
    is_special<Source, std::void_t<decltype(std::declval<const Source&>().toDenseMatrix())>> = true;

template <class Derived>
std::true_type as_dense(const Eigen::DenseBase<Derived>* source);
std::false_type as_dense(const void* source);

template <class Source>
inline constexpr bool is_dense = decltype(as_dense(std::declval<Source*>()))::value;

/// Where the entries of an object with direct access are. Eigen's own strides are wrong for some
/// slices, diagonals and reshapes, so those of a part are worked out from those of its whole.
struct Layout {
    template <class Whole>
    static auto of(const Eigen::DenseBase<Whole>& whole) {
        const Whole& x = whole.derived();
        return BasicMatrixView<typename Whole::Scalar>(x.data(), x.rows(), x.cols(), x.rowStride(),
                                                       x.colStride());
    }
    template <class Inner>
    static auto of(const Eigen::ArrayWrapper<Inner>& x) {
        return of(x.nestedExpression());
    }
    template <class Inner>
    static auto of(const Eigen::MatrixWrapper<Inner>& x) {
        return of(x.nestedExpression());
    }
    template <class Inner>
    static auto of(const Eigen::NestByValue<Inner>& x) {
        return of(x.nestedExpression());
    }
    template <class Inner>
    static auto of(const Eigen::Transpose<Inner>& x) {
        return of(x.nestedExpression()).transposed();
    }
    template <class Inner, int Rows, int Cols, bool IsPanel>
    static auto of(const Eigen::Block<Inner, Rows, Cols, IsPanel>& x) {
        const auto m = of(x.nestedExpression());
        return part(x, m, x.startRow(), x.startCol(), m.row_stride(), m.col_stride());
    }
    template <class Inner, int Offset>
    static auto of(const Eigen::Diagonal<Inner, Offset>& x) {
        const auto m = of(x.nestedExpression());
        const Index step = m.row_stride() + m.col_stride();
        return part(x, m, std::max<Index>(-x.index(), 0), std::max<Index>(x.index(), 0), step,
                    step * x.rows());
    }
    /// It has direct access only if its indices are evenly spaced.
    template <class Inner, class Rows, class Cols>
    static auto of(const Eigen::IndexedView<Inner, Rows, Cols>& x) {
        const auto m = of(x.nestedExpression());
        const Index i = x.rowIndices()[0];
        const Index j = x.colIndices()[0];
        return part(x, m, i, j, m.row_stride() * (x.rows() > 1 ? x.rowIndices()[1] - i : 1),
                    m.col_stride() * (x.cols() > 1 ? x.colIndices()[1] - j : 1));
    }
    /// It has direct access only if the entries are evenly spaced in that order.
    template <class Inner, int Rows, int Cols, int Order>
    static auto of(const Eigen::Reshaped<Inner, Rows, Cols, Order>& x) {
        constexpr bool by_rows = Order == Eigen::RowMajor;
        const auto m = by_rows ? of(x.nestedExpression()).transposed() : of(x.nestedExpression());
        const Index step = m.rows() == 1 ? m.col_stride() : m.row_stride();
        if (m.rows() > 1 && m.cols() > 1 && m.col_stride() != step * m.rows())
            throw InputError("no strides describe this reshaped matrix; pass its eval()");
        return part(x, m, 0, 0, by_rows ? step * x.cols() : step, by_rows ? step : step * x.rows());
    }
    /// A member of each entry, such as its real part.
    template <class... Arguments>
    static auto of(const Eigen::CwiseUnaryView<Arguments...>& x) {
        using Member = typename Eigen::CwiseUnaryView<Arguments...>::Scalar;
        const auto m = of(x.nestedExpression());
        constexpr Index members = sizeof(*m.data()) / sizeof(Member);
        return BasicMatrixView<Member>(x.size() == 0 ? nullptr : &x.functor()(m(0, 0)), x.rows(),
                                       x.cols(), members * m.row_stride(),
                                       members * m.col_stride());
    }

private:
    /// `x`, which begins at entry (i, j) of `whole`.
    template <class Part, class T>
    static BasicMatrixView<T> part(const Part& x, BasicMatrixView<T> whole, Index i, Index j,
                                   Index row_stride, Index col_stride) {
        return {x.size() == 0 ? whole.data() : &whole(i, j), x.rows(), x.cols(), row_stride,
                col_stride};
    }
};

template <class Source>
using EntryFor =
    std::conditional_t<Eigen::NumTraits<typename Source::Scalar>::IsComplex != 0, Complex, double>;

template <class Source>
struct Foreign<Source, std::enable_if_t<is_dense<Source>>> {
    using Entry = EntryFor<Source>;
    static constexpr bool is_in_memory = (Source::Flags & Eigen::DirectAccessBit) != 0 &&
                                         std::is_same_v<typename Source::Scalar, Entry>;
    static constexpr bool owns = std::is_base_of_v<typename Source::PlainObject, Source>;

    static auto view(const Source& source) { return Layout::of(source); }

    /// Entry by entry, since `eval` does not compile for some slices.
    static auto evaluate(const Source& source) {
        constexpr int rows = Source::MaxRowsAtCompileTime;
        constexpr int cols = Source::MaxColsAtCompileTime;
        return Eigen::Matrix < Entry, Source::RowsAtCompileTime, Source::ColsAtCompileTime,
               rows == 1 && cols != 1 ? Eigen::RowMajor : Eigen::ColMajor, rows,
               cols > (source.unaryExpr(
                          [](const typename Source::Scalar& x) { return static_cast<Entry>(x); }));
    }
};

/// Diagonal, triangular, self-adjoint and permutation matrices.
template <class Source>
struct Foreign<Source, std::enable_if_t<is_special<Source> && !is_dense<Source>>> {
    using Dense = decltype(std::declval<const Source&>().toDenseMatrix());
    using Entry = EntryFor<Dense>;
    static constexpr bool is_in_memory = false;
    static constexpr bool owns = false;

    static auto evaluate(const Source& source) {
        return Foreign<Dense>::evaluate(source.toDenseMatrix());
    }
};

}  // namespace detail

/// A copy. With fixed sizes, as in `to_eigen<1, 4>(gain)`, it allocates nothing.
/// \throws InputError if those are not the matrix's.
template <int Rows = Eigen::Dynamic, int Cols = Eigen::Dynamic, class T>
Eigen::Matrix<T, Rows, Cols> to_eigen(BasicMatrixView<T> matrix) {
    if ((Rows != Eigen::Dynamic && Rows != matrix.rows()) ||
        (Cols != Eigen::Dynamic && Cols != matrix.cols())) {
        throw InputError("to_eigen was given other sizes than those of the matrix, (" +
                         std::to_string(matrix.rows()) + ", " + std::to_string(matrix.cols()) +
                         ")");
    }
    Eigen::Matrix<T, Rows, Cols> result;
    result.resize(matrix.rows(), matrix.cols());
    for (Index j = 0; j < matrix.cols(); ++j) {
        for (Index i = 0; i < matrix.rows(); ++i) result(i, j) = matrix(i, j);
    }
    return result;
}

/// The same for a matrix that owns its entries.
template <int Rows = Eigen::Dynamic, int Cols = Eigen::Dynamic, class T>
Eigen::Matrix<T, Rows, Cols> to_eigen(const BasicMatrix<T>& matrix) {
    return to_eigen<Rows, Cols>(matrix.view());
}

/// A list, such as one of poles, as a column.
template <int Rows = Eigen::Dynamic, class T>
Eigen::Matrix<T, Rows, 1> to_eigen(const std::vector<T>& list) {
    return to_eigen<Rows, 1>(
        BasicMatrixView<T>::column_major(list.data(), static_cast<Index>(list.size()), 1));
}

}  // namespace polewright

#include "polewright/eigen_calls.hpp"
