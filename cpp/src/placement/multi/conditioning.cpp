#include "placement/multi/conditioning.hpp"

#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Each has n columns of the same stride.
enum Plane : std::uint8_t { columns, slopes, pull, transposed, plane_count };

double length_of(const double* c, Index count) {
    double squares = 0;
    for (Index i = 0; i < count; ++i) squares += c[i] * c[i];
    return std::sqrt(squares);
}

double weight_of(const Subspace& space) { return space.parts() == 1 ? 1 : std::sqrt(2.0); }

}  // namespace

Conditioning::Conditioning(const std::vector<Subspace>& subspaces, Index order, Index inputs,
                           double gain_weight)
    : subspaces_(subspaces),
      kernels_(order <= 4 ? kernels::narrow_build() : kernels::build()),
      n_(order),
      inputs_(inputs),
      stride_(Storage::padded(order + inputs)),
      weight_(gain_weight),
      planes_(plane_count * stride_ * order, false),
      gain_(inputs, order),
      small_(4 * subspaces.front().from_admissible.cols()) {
    planes_.clear();
}

Block Conditioning::plane(Index which, Index rows) const {
    return {planes_.at(which * stride_ * n_).high, rows, n_, stride_};
}

template <class Visit>
void Conditioning::for_each_vector(const Visit& visit) const {
    Index column = 0;
    Index offset = 0;
    for (const Subspace& space : subspaces_) {
        for (Index copy = 0; copy < space.copies; ++copy) {
            visit(space, column, offset);
            column += space.parts();
            offset += space.basis.cols();
        }
    }
}

double Conditioning::operator()(const Point& point, Point& gradient) {
    for_each_vector([&](const Subspace& space, Index column, Index offset) {
        form_columns(space, &point[offset], plane(columns, n_).column(column));
    });
    const bool is_small = inputs_ == 0 && n_ <= kernels::largest_small_order;
    const double value = is_small ? slopes_when_small() : slopes_by_lapack();
    if (value == infinity) return value;
    for_each_vector([&](const Subspace& space, Index column, Index offset) {
        pull_back(space, &point[offset], plane(slopes, n_).column(column), &gradient[offset]);
    });
    return value;
}

/// With Y = X^-1 the slopes in X are -Y' Y Y' / |Y|^2.
double Conditioning::slopes_when_small() {
    const Block inverse = plane(columns, n_);
    double squares = infinity;
    if (kernels_.invert_small(inverse.data, n_, stride_))
        kernels_.dot_columns(inverse.data, n_ * stride_, 1, 0, inverse.data, &squares);
    if (!(squares < 0x1p300)) {
        planes_.clear();  // a NaN may have reached the padding
        return infinity;
    }
    const Block flipped = plane(transposed, n_);
    for (Index j = 0; j < n_; ++j) {
        for (Index i = 0; i < n_; ++i) flipped(i, j) = inverse(j, i);
    }
    double* const gram = plane(pull, n_).data;
    kernels_.multiply_small({1, inverse.data, flipped.data, gram, n_, n_, n_, stride_, 1, stride_});
    kernels_.multiply_small({-1 / squares, flipped.data, gram, plane(slopes, n_).data, n_, n_, n_,
                             stride_, 1, stride_});
    return std::log(squares) / 2;
}

/// With K = G Y too, the slopes in X and G are -(p Y'Y + q K'K) Y' and q K Y'.
double Conditioning::slopes_by_lapack() {
    const Block inverse = plane(columns, n_);
    if (!lapack::invert(inverse) || largest_entry(inverse) > 0x1p150) return infinity;
    const double size = frobenius_norm(inverse);
    double value = (1 - weight_) * std::log(size);
    const Block both = plane(pull, n_ + inputs_);
    lapack::multiply(-(1 - weight_) / (size * size), inverse.view().transposed(), inverse, 0,
                     plane(pull, n_));
    if (weight_ > 0) {
        lapack::multiply(1, plane(columns, n_ + inputs_).part(n_, 0, inputs_, n_), inverse, 0,
                         gain_);
        if (largest_entry(gain_) > 0x1p400) return infinity;
        const double gain_size = std::hypot(frobenius_norm(gain_), 0x1p-200);
        const double q = weight_ / (gain_size * gain_size);
        value += weight_ * std::log(gain_size);
        lapack::multiply(-q, gain_.view().transposed(), gain_, 1, plane(pull, n_));
        for (Index j = 0; j < n_; ++j) {
            for (Index i = 0; i < inputs_; ++i) both(n_ + i, j) = q * gain_(i, j);
        }
    }
    lapack::multiply(1, both, inverse.view().transposed(), 0, plane(slopes, both.rows));
    return value;
}

void Conditioning::form_columns(const Subspace& space, const double* c, double* columns) {
    const Index count = space.basis.cols();
    for (Index i = 0; i < count; i += space.parts()) {
        small_[i] = c[i];
        if (space.parts() == 1) continue;
        small_[i + 1] = -c[i + 1];
        small_[count + i] = c[i + 1];
        small_[count + i + 1] = c[i];
    }
    kernels_.multiply_small({weight_of(space) / length_of(c, count), space.basis.data(),
                             small_.data(), columns, n_ + inputs_, count, space.parts(), stride_, 1,
                             count});
}

/// The transpose of `form_columns`.
void Conditioning::pull_back(const Subspace& space, const double* c, const double* slopes,
                             double* gradient) {
    const Index count = space.basis.cols();
    const double inverse = 1 / length_of(c, count);
    double* const s = small_.data();
    for (Index j = 0; j < space.parts(); ++j) {
        kernels_.dot_columns(space.basis.data(), n_ + inputs_, count, stride_,
                             slopes + (j * stride_), s + (j * count));
    }
    for (Index i = 0; i < count; i += space.parts()) {
        gradient[i] = s[i];
        if (space.parts() == 1) continue;
        gradient[i] += s[count + i + 1];
        gradient[i + 1] = s[count + i] - s[i + 1];
    }
    double radial = 0;
    for (Index i = 0; i < count; ++i) radial += gradient[i] * c[i];
    radial *= inverse * inverse;
    const double factor = weight_of(space) * inverse;
    for (Index i = 0; i < count; ++i) gradient[i] = factor * (gradient[i] - (radial * c[i]));
}

}  // namespace polewright::detail
