#include "placement/methods/multi/subspace_cost.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

double length_of(const double* c, Index count) {
    double squares = 0;
    for (Index i = 0; i < count; ++i) squares += c[i] * c[i];
    return std::sqrt(squares);
}

double weight_of(const Subspace& space) { return space.parts() == 1 ? 1 : std::sqrt(2.0); }

/// Adds the gradient of weight * log(|c| / |c_1|), which keeps the first member in the vector.
double add_anchor(const Subspace& space, double weight, const double* c, double* gradient) {
    const double whole = length_of(c, space.basis.cols());
    const double first = length_of(c, space.parts());
    for (Index i = 0; i < space.basis.cols(); ++i) gradient[i] += weight * c[i] / (whole * whole);
    for (Index i = 0; i < space.parts(); ++i) gradient[i] -= weight * c[i] / (first * first);
    return weight * std::log(whole / first);
}

}  // namespace

SubspaceCost::SubspaceCost(const std::vector<Subspace>& subspaces, Index order, Index inputs,
                           Index spares)
    : subspaces_(subspaces),
      kernels_(order <= 4 ? kernels::narrow_build() : kernels::build()),
      n_(order),
      inputs_(inputs),
      first_input_(Storage::padded(order)),
      stride_(first_input_ + Storage::padded(inputs)),
      planes_((first_spare + spares) * stride_ * order, false),
      small_(4 * order) {
    planes_.clear();
}

Block SubspaceCost::whole(Index plane) const {
    return {planes_.at(plane * stride_ * n_).high, inputs_ == 0 ? n_ : first_input_ + inputs_, n_,
            stride_};
}

void SubspaceCost::multiply(double factor, Block a, MatrixView b, Block c) const {
    if (n_ > kernels::largest_small_order) return lapack::multiply(factor, a, b, 0, c);
    kernels_.multiply_small({factor, a.data, b.data(), c.data, a.rows, a.cols, b.cols(), stride_,
                             b.row_stride(), b.col_stride()});
}

double SubspaceCost::operator()(const Point& point, Point& gradient) {
    for_each_vector(subspaces_, [&](const Subspace& space, Index column, Index offset) {
        form_columns(space, &point[offset], whole(columns).column(column));
    });
    double value = invert() ? evaluate() : infinity;
    if (!std::isfinite(value)) {
        planes_.clear();  // a NaN may have reached the padding
        return infinity;
    }
    for_each_vector(subspaces_, [&](const Subspace& space, Index column, Index offset) {
        pull_back(space, &point[offset], whole(gradients).column(column), &gradient[offset]);
        if (space.anchored) {
            value += add_anchor(space,
                                0.5 * static_cast<double>(space.parts()) / static_cast<double>(n_),
                                &point[offset], &gradient[offset]);
        }
    });
    return value;
}

bool SubspaceCost::invert() {
    const Block y = top(inverse);
    for (Index j = 0; j < n_; ++j) std::copy_n(top(columns).column(j), n_, y.column(j));
    const bool is_regular = n_ <= kernels::largest_small_order
                                ? kernels_.invert_small(y.data, n_, stride_)
                                : lapack::invert(y);
    if (!is_regular) return false;
    kernels_.dot_columns(y.data, n_ * stride_, 1, 0, y.data, &inverse_squares_);
    const Block flipped = top(transposed);
    for (Index j = 0; j < n_; ++j) {
        for (Index i = 0; i < n_; ++i) flipped(i, j) = y(j, i);
    }
    if (inputs_ > 0) multiply(1, bottom(columns), y, bottom(gain));
    return inverse_squares_ < 0x1p300;
}

void SubspaceCost::form_columns(const Subspace& space, const double* c, double* x) {
    const Index count = space.basis.cols();
    for (Index i = 0; i < count; i += space.parts()) {
        small_[i] = c[i];
        if (space.parts() == 1) continue;
        small_[i + 1] = -c[i + 1];
        small_[count + i] = c[i + 1];
        small_[count + i + 1] = c[i];
    }
    kernels_.multiply_small({weight_of(space) / length_of(c, count), space.basis.data(),
                             small_.data(), x, whole(columns).rows, count, space.parts(), stride_,
                             1, count});
}

/// The transpose of `form_columns`.
void SubspaceCost::pull_back(const Subspace& space, const double* c, const double* in_x,
                             double* gradient) {
    const Index count = space.basis.cols();
    const double reciprocal = 1 / length_of(c, count);
    double* const s = small_.data();
    for (Index j = 0; j < space.parts(); ++j) {
        kernels_.dot_columns(space.basis.data(), whole(gradients).rows, count, stride_,
                             in_x + (j * stride_), s + (j * count));
    }
    for (Index i = 0; i < count; i += space.parts()) {
        gradient[i] = s[i];
        if (space.parts() == 1) continue;
        gradient[i] += s[count + i + 1];
        gradient[i + 1] = s[count + i] - s[i + 1];
    }
    double radial = 0;
    for (Index i = 0; i < count; ++i) radial += gradient[i] * c[i];
    radial *= reciprocal * reciprocal;
    const double factor = weight_of(space) * reciprocal;
    for (Index i = 0; i < count; ++i) gradient[i] = factor * (gradient[i] - (radial * c[i]));
}

void SubspaceCost::pull_through_gain(double factor, Block s) {
    multiply(factor, s, top(transposed), bottom(gradients));
    for (Index j = 0; j < n_; ++j) {
        kernels_.dot_columns(bottom(gain).data, inputs_, n_, stride_, bottom(gradients).column(j),
                             small_.data());
        double* const in_x = top(gradients).column(j);
        for (Index i = 0; i < n_; ++i) in_x[i] -= small_[i];
    }
}

/// The gradient of log |Y| in X is -Y' Y Y' / |Y|^2.
double Conditioning::evaluate() {
    double value = 0;
    if (weight_ < 1) {
        multiply(1, top(inverse), top(transposed), top(first_spare));
        multiply(-(1 - weight_) / inverse_squares(), top(transposed), top(first_spare),
                 top(gradients));
        value = (1 - weight_) * std::log(inverse_squares()) / 2;
    } else {
        set_to_zero(top(gradients));
    }
    if (weight_ == 0) return value;

    const Block k = bottom(gain);
    const Block in_gain = bottom(first_spare);
    double squares = 0x1p-400;
    for (Index j = 0; j < order(); ++j) {
        const double factor = state_weights_.empty() ? 1 : state_weights_[j] * state_weights_[j];
        for (Index i = 0; i < inputs(); ++i) {
            in_gain(i, j) = factor * k(i, j);
            squares += in_gain(i, j) * k(i, j);
        }
    }
    pull_through_gain(weight_ / squares, in_gain);
    return value + (weight_ * std::log(squares) / 2);
}

}  // namespace polewright::detail
