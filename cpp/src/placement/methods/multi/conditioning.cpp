#include "placement/methods/multi/conditioning.hpp"

#include "core/entries.hpp"

namespace polewright::detail {

/// With Y = X^-1, the slopes of log |Y| in X are -Y' Y Y' / |Y|^2.
double Conditioning::find_slopes() {
    double value = 0;
    if (weight_ < 1) {
        multiply(1, top(inverse), top(transposed), top(first_spare));
        multiply(-(1 - weight_) / inverse_squares(), top(transposed), top(first_spare),
                 top(slopes));
        value = (1 - weight_) * std::log(inverse_squares()) / 2;
    } else {
        set_to_zero(top(slopes));
    }
    return weight_ > 0 ? value + add_gain_slopes() : value;
}

/// With K = G Y, slopes S in K are S Y' in G, and -K' times those in X.
double Conditioning::add_gain_slopes() {
    const Block gain = bottom(first_spare);
    const Block pull = bottom(first_spare + 1);
    const Block flipped = top(first_spare).part(0, 0, order(), inputs());
    multiply(1, bottom(columns), top(inverse), gain);
    double squares = 0x1p-400;
    for (Index j = 0; j < order(); ++j) {
        const double factor = state_weights_.empty() ? 1 : state_weights_[j] * state_weights_[j];
        for (Index k = 0; k < inputs(); ++k) {
            pull(k, j) = factor * gain(k, j);
            squares += pull(k, j) * gain(k, j);
        }
    }
    multiply(weight_ / squares, pull, top(transposed), bottom(slopes));
    // There may be more inputs than a plane has columns.
    for (Index first = 0; first < inputs(); first += order()) {
        const Index count = std::min(order(), inputs() - first);
        const Block some = flipped.part(0, 0, order(), count);
        copy(gain.part(first, 0, count, order()).view().transposed(), some);
        multiply(-1, some, bottom(slopes).part(first, 0, count, order()), top(first_spare + 1));
        add_multiple(1, top(first_spare + 1), top(slopes));
    }
    return weight_ * std::log(squares) / 2;
}

}  // namespace polewright::detail
