// Stacks of matrices or vectors, read in place.
#pragma once

#include "bindings.hpp"

namespace polewright::bindings {

/// An array of items, whose leading dimensions Python has broadcast to those of the batch.
class Stack {
public:
    Stack(const py::array& array, Index item_dimensions)
        : data_(static_cast<const char*>(array.data())),
          shape_(array.shape(), array.shape() + array.ndim()),
          strides_(array.strides(), array.strides() + array.ndim()),
          leading_(array.ndim() - item_dimensions) {}

    Index count() const {
        Index product = 1;
        for (Index axis = 0; axis < leading_; ++axis) product *= shape_[axis];
        return product;
    }

    bool is_one_item() const {
        return std::all_of(strides_.begin(), strides_.begin() + leading_,
                           [](Index s) { return s == 0; });
    }

    MatrixView matrix(Index k) const {
        constexpr auto size = static_cast<Index>(sizeof(double));
        return {reinterpret_cast<const double*>(item(k)), shape_[leading_], shape_[leading_ + 1],
                strides_[leading_] / size, strides_[leading_ + 1] / size};
    }

    void read_vector(Index k, bool is_complex, std::vector<Complex>& to) const {
        to.resize(shape_[leading_]);
        const char* const first = item(k);
        for (Index i = 0; i < shape_[leading_]; ++i) {
            const auto* parts = reinterpret_cast<const double*>(first + (i * strides_[leading_]));
            to[i] = {parts[0], is_complex ? parts[1] : 0};
        }
    }

private:
    const char* item(Index k) const {
        const char* at = data_;
        for (Index axis = leading_ - 1; axis > 0; k /= shape_[axis--])
            at += k % shape_[axis] * strides_[axis];
        return leading_ == 0 ? at : at + (k * strides_[0]);
    }

    const char* data_;
    std::vector<Index> shape_;
    std::vector<Index> strides_;
    Index leading_;
};

}  // namespace polewright::bindings
