/// \file
/// Dense matrices: a read-only view for arguments, and an owning class for results.
#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <vector>

#include "polewright/errors.hpp"
#include "polewright/foreign.hpp"

namespace polewright {

using Index = std::ptrdiff_t;
using Complex = std::complex<double>;

/// A read-only view of entries that someone else owns. Strides count entries and may be negative.
template <class T>
class BasicMatrixView {
public:
    BasicMatrixView() = default;
    BasicMatrixView(const T* data, Index rows, Index cols, Index row_stride, Index col_stride)
        : data_(data), rows_(rows), cols_(cols), row_stride_(row_stride), col_stride_(col_stride) {}

    /// Of an Eigen object that has its entries in memory; include `polewright/eigen.hpp`.
    template <class Source, detail::IfViewable<Source, T> = 0>
    BasicMatrixView(const Source& source)
        : BasicMatrixView(detail::Foreign<Source>::view(source)) {}

    /// The view would outlive the matrix.
    template <class Source, std::enable_if_t<detail::Foreign<Source>::owns, int> = 0>
    BasicMatrixView& operator=(const Source&& temporary) = delete;

    static BasicMatrixView row_major(const T* data, Index rows, Index cols) {
        return {data, rows, cols, cols, 1};
    }
    static BasicMatrixView column_major(const T* data, Index rows, Index cols) {
        return {data, rows, cols, 1, rows};
    }

    const T* data() const { return data_; }
    Index rows() const { return rows_; }
    Index cols() const { return cols_; }
    Index row_stride() const { return row_stride_; }
    Index col_stride() const { return col_stride_; }
    const T& operator()(Index i, Index j) const {
        return data_[(i * row_stride_) + (j * col_stride_)];
    }
    BasicMatrixView transposed() const { return {data_, cols_, rows_, col_stride_, row_stride_}; }

private:
    const T* data_ = nullptr;
    Index rows_ = 0;
    Index cols_ = 0;
    Index row_stride_ = 1;
    Index col_stride_ = 0;
};

namespace detail {

/// Says how much it could not allocate.
template <class T>
struct Allocator {
    using value_type = T;

    Allocator() = default;
    template <class Other>
    Allocator(const Allocator<Other>& /*other*/) {}

    T* allocate(std::size_t count) {
        try {
            return std::allocator<T>().allocate(count);
        } catch (const std::bad_alloc&) {
            throw OutOfMemoryError(count * sizeof(T));
        }
    }
    void deallocate(T* entries, std::size_t count) {
        std::allocator<T>().deallocate(entries, count);
    }
    bool operator==(const Allocator& /*other*/) const { return true; }
    bool operator!=(const Allocator& /*other*/) const { return false; }
};

/// For lists that can be as long as a matrix.
template <class T>
using LongList = std::vector<T, Allocator<T>>;

}  // namespace detail

/// A matrix that owns its entries and stores them by columns.
template <class T>
class BasicMatrix {
public:
    BasicMatrix() = default;

    /// A matrix of zeros.
    explicit BasicMatrix(Index rows, Index cols) : rows_(rows), cols_(cols) {
        const auto limit = static_cast<Index>(entries_.max_size());
        if (rows < 0 || cols < 0 || rows > limit / std::max<Index>(cols, 1)) {
            throw InputError("a matrix cannot have " + std::to_string(rows) + " rows and " +
                             std::to_string(cols) + " columns");
        }
        entries_.resize(static_cast<std::size_t>(rows * cols));
    }

    /// Row by row, as on paper: `Matrix a{{0, 1}, {2, 3}};`.
    BasicMatrix(std::initializer_list<std::initializer_list<T>> rows)
        : BasicMatrix(static_cast<Index>(rows.size()),
                      rows.size() == 0 ? 0 : static_cast<Index>(rows.begin()->size())) {
        Index i = 0;
        for (const auto& row : rows) {
            if (static_cast<Index>(row.size()) != cols_) {
                throw InputError("the rows of a matrix must have the same length");
            }
            Index j = 0;
            for (const T& entry : row) (*this)(i, j++) = entry;
            ++i;
        }
    }

    explicit BasicMatrix(BasicMatrixView<T> view) : BasicMatrix(view.rows(), view.cols()) {
        for (Index j = 0; j < cols_; ++j) {
            for (Index i = 0; i < rows_; ++i) (*this)(i, j) = view(i, j);
        }
    }

    /// A copy of any Eigen object; include `polewright/eigen.hpp`.
    template <class Source, detail::IfCopyable<Source, T> = 0>
    BasicMatrix(const Source& source) : BasicMatrix(BasicMatrixView<T>(detail::held(source))) {}

    /// A complex copy of a real one.
    template <class Source, detail::IfWidened<Source, T> = 0, class = void>
    BasicMatrix(const Source& source) : BasicMatrix(source.rows(), source.cols()) {
        const BasicMatrix<double> real = source;
        std::copy_n(real.data(), rows_ * cols_, data());
    }

    T* data() { return entries_.data(); }
    const T* data() const { return entries_.data(); }
    Index rows() const { return rows_; }
    Index cols() const { return cols_; }
    T& operator()(Index i, Index j) { return data()[i + (j * rows_)]; }
    const T& operator()(Index i, Index j) const { return data()[i + (j * rows_)]; }

    BasicMatrixView<T> view() const {
        return BasicMatrixView<T>::column_major(data(), rows_, cols_);
    }
    operator BasicMatrixView<T>() const { return view(); }

private:
    Index rows_ = 0;
    Index cols_ = 0;
    detail::LongList<T> entries_;
};

using MatrixView = BasicMatrixView<double>;
using Matrix = BasicMatrix<double>;
using ComplexMatrixView = BasicMatrixView<Complex>;
using ComplexMatrix = BasicMatrix<Complex>;

}  // namespace polewright
