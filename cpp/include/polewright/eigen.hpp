/// \file
/// Eigen's matrices as arguments and results. Nothing else in the library needs Eigen.
///
/// Matrices, arrays, vectors, maps, blocks and transposes of doubles are read in place.
/// Expressions, and entries of other types, are evaluated for the length of the call. They do not
/// convert to a `MatrixView`, which would outlive their value.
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

template <class Source>
using EntryFor =
    std::conditional_t<Eigen::NumTraits<typename Source::Scalar>::IsComplex != 0, Complex, double>;

template <class Source>
struct Foreign<Source, std::enable_if_t<is_dense<Source>>> {
    using Entry = EntryFor<Source>;
    static constexpr bool is_in_memory = (Source::Flags & Eigen::DirectAccessBit) != 0 &&
                                         std::is_same_v<typename Source::Scalar, Entry>;
    static constexpr bool owns = std::is_base_of_v<typename Source::PlainObject, Source>;

    static auto evaluate(const Source& source) { return source.template cast<Entry>().eval(); }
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
