#include "placement/api/arguments.hpp"

#include "core/block.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"

namespace polewright {

MatrixView BatchPlacement::gain(Index k) const {
    return MatrixView::row_major(gains.data() + (k * gains.rows()), shape.inputs, shape.order);
}

namespace detail {

void require_batch(BatchShape shape, const std::function<void(Index, Member&)>& member,
                   const PlaceOptions& options) {
    if (!member) throw InputError("member must be a function, but is empty");
    if (std::min({shape.count, shape.order, shape.inputs}) < 0 ||
        std::max(shape.order, shape.inputs) > max_order) {
        throw InputError("shape must have no negative size, and no matrix size above " +
                         std::to_string(max_order));
    }
    require_options_for(options, shape.order, shape.inputs, shape.order);
}

void require_member(BatchShape shape, const Member& plant) {
    if (plant.b.rows() != shape.order || plant.b.cols() != shape.inputs) {
        throw InputError("B has shape " + shape_text(plant.b) + ", which is not that of the batch");
    }
    require_pair(plant.a, plant.b);
    require_poles(plant.poles, shape.order);
    if (plant.e) require_matrix(*plant.e, "E", shape.order, shape.order);
}

BatchPlacement empty_batch(BatchShape shape, bool checked) {
    BatchPlacement result;
    result.shape = shape;
    result.gains = Matrix(shape.inputs * shape.order, shape.count);
    result.ok.resize(shape.count);
    result.pole_errors.resize(checked ? shape.count : 0);
    return result;
}

void store_gain(Index k, MatrixView gain, BatchPlacement& result) {
    copy(gain.transposed(), {Block(result.gains).column(k), gain.cols(), gain.rows(), gain.cols()});
    result.ok[k] = 1;
}

void store_member(Index k, const Placement& placed, BatchPlacement& result) {
    store_gain(k, placed.gain, result);
    if (placed.diagnostics) result.pole_errors[k] = placed.diagnostics->pole_error;
}

void store_failure(Index k, BatchPlacement& result) {
    constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
    std::fill_n(Block(result.gains).column(k), result.gains.rows(), not_a_number);
    if (!result.pole_errors.empty()) result.pole_errors[k] = not_a_number;
}

}  // namespace detail
}  // namespace polewright
