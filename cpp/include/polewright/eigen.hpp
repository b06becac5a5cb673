/// \file
/// Eigen's matrices as arguments and results. Nothing else in the library needs Eigen.
///
/// Matrices, arrays, vectors, maps, blocks and transposes of doubles are read in place.
/// Slices, other expressions, and entries of other types, are evaluated for the length of the call.
/// They do not convert to a `MatrixView`, which would outlive their value.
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

// Eigen claims direct access for more than these, but gives wrong strides for slices, and for the
// diagonal or a reshape of what has gaps between its entries. So only what is listed here is read
// in place.
template <class Kind>
inline constexpr bool has_true_strides = std::is_base_of_v<Eigen::PlainObjectBase<Kind>, Kind>;
template <class Kind>
inline constexpr bool has_true_strides<const Kind> = has_true_strides<Kind>;
template <class Plain, int Options, class Stride>
inline constexpr bool has_true_strides<Eigen::Map<Plain, Options, Stride>> = true;
template <class Plain, int Options, class Stride>
inline constexpr bool has_true_strides<Eigen::Ref<Plain, Options, Stride>> = true;
template <class Inner, int Rows, int Cols, bool IsPanel>
inline constexpr bool has_true_strides<Eigen::Block<Inner, Rows, Cols, IsPanel>> =
    has_true_strides<Inner>;
template <class Inner, int Size>
inline constexpr bool has_true_strides<Eigen::VectorBlock<Inner, Size>> = has_true_strides<Inner>;
template <class Inner, int Offset>
inline constexpr bool has_true_strides<Eigen::Diagonal<Inner, Offset>> =
    has_true_strides<Inner> && Inner::InnerStrideAtCompileTime == 1;
template <class Inner>
inline constexpr bool has_true_strides<Eigen::Transpose<Inner>> = has_true_strides<Inner>;
template <class Inner>
inline constexpr bool has_true_strides<Eigen::ArrayWrapper<Inner>> = has_true_strides<Inner>;
template <class Inner>
inline constexpr bool has_true_strides<Eigen::MatrixWrapper<Inner>> = has_true_strides<Inner>;
template <class Part, class Inner>
inline constexpr bool has_true_strides<Eigen::CwiseUnaryView<Part, Inner>> =
    has_true_strides<Inner>;
template <class Inner, int Rows, int Cols, int Order>
inline constexpr bool has_true_strides<Eigen::Reshaped<Inner, Rows, Cols, Order>> =
    has_true_strides<Inner> && Inner::InnerStrideAtCompileTime == 1;

/// The class of Eigen's that a type is, or derives from.
template <class Derived>
Derived* kind_of_dense(const Eigen::DenseBase<Derived>* source);
template <class Source>
using KindOf = std::remove_pointer_t<decltype(kind_of_dense(std::declval<Source*>()))>;

template <class Source>
using EntryFor =
    std::conditional_t<Eigen::NumTraits<typename Source::Scalar>::IsComplex != 0, Complex, double>;

template <class Source>
struct Foreign<Source, std::enable_if_t<is_dense<Source>>> {
    using Entry = EntryFor<Source>;
    static constexpr bool is_in_memory = (Source::Flags & Eigen::DirectAccessBit) != 0 &&
                                         has_true_strides<KindOf<Source>> &&
                                         std::is_same_v<typename Source::Scalar, Entry>;
    static constexpr bool owns = std::is_base_of_v<typename Source::PlainObject, Source>;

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
