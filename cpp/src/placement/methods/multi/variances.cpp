#include "placement/methods/multi/variances.hpp"

#include "core/entries.hpp"

namespace polewright::detail {
namespace {

/// Square matrices with the rows of a plane.
enum Square : std::uint8_t {
    entries,          // Q
    flipped_entries,  // Q'
    input_maps,       // [0, B; B', 0]
    gain_slopes,      // [0, S'; S, 0], for the slopes S in K
    square_count
};

}  // namespace

Variances::Variances(const std::vector<Subspace>& subspaces, const Exposure& exposure)
    : SubspaceCost(subspaces, exposure.a.rows(), exposure.b.cols(), end_of_spares - first_spare),
      fixed_(square_count * whole(columns).stride * whole(columns).rows, false) {
    fixed_.clear();
    const Index first = whole(columns).rows - inputs();
    for (Index i = 0; i < order(); ++i) {
        for (Index j = 0; j < order(); ++j) {
            square(entries)(i, j) = square(flipped_entries)(j, i) =
                exposure.a(i, j) * exposure.a(i, j);
        }
        for (Index k = 0; k < inputs(); ++k) {
            const double b = exposure.b(i, k);
            square(entries)(i, first + k) = square(flipped_entries)(first + k, i) = b * b;
            square(input_maps)(i, first + k) = square(input_maps)(first + k, i) = b;
        }
    }
    // X^-1 holds twice the parts of a pair's left eigenvector, and the pair has two poles.
    for_each_vector(subspaces, [&](const Subspace& space, Index column, Index /*offset*/) {
        const double scale = std::max(exposure.scales[&space - subspaces.data()], 0x1p-200);
        modes_.push_back(
            {column, space.parts(), 1 / (scale * scale * static_cast<double>(space.parts()))});
    });
}

Block Variances::square(Index which) const {
    const Block shape = whole(columns);
    return {fixed_.at(which * shape.stride * shape.rows).high, shape.rows, shape.rows,
            shape.stride};
}

MatrixView Variances::weights() const {
    return whole(seen).part(0, 0, whole(seen).rows, length(modes_));
}

void Variances::sum_squares(Block from, Block to, bool weighted) const {
    for (Index k = 0; k < length(modes_); ++k) {
        const Mode& mode = modes_[k];
        const double* const first = from.column(mode.column);
        const double* const last = from.column(mode.column + mode.parts - 1);
        const double factor = (weighted ? mode.weight : 1) * (mode.parts == 1 ? 0.5 : 1);
        double* const sums = to.column(k);
        for (Index i = 0; i < from.rows; ++i)
            sums[i] = factor * ((first[i] * first[i]) + (last[i] * last[i]));
    }
}

double Variances::find_slopes() {
    const Index n = order();
    const Index rows = whole(columns).rows;
    const Index first = rows - inputs();
    const auto by_mode = [&](Index plane) { return whole(plane).part(0, 0, rows, length(modes_)); };

    // Z = [X; G] is in `columns`, and L = [Y'; B' Y'] in `transposed`.
    multiply(1, square(input_maps).part(first, 0, inputs(), n), top(transposed),
             bottom(transposed));
    multiply(1, bottom(columns), top(inverse), bottom(gain));
    for (Index j = 0; j < n; ++j) {
        for (Index k = 0; k < inputs(); ++k) {
            square(entries)(first + k, j) = square(flipped_entries)(j, first + k) =
                bottom(gain)(k, j) * bottom(gain)(k, j);
        }
    }
    sum_squares(whole(columns), by_mode(squares), false);
    sum_squares(whole(transposed), by_mode(left_squares), true);
    multiply(1, square(entries), by_mode(squares), by_mode(driven));
    multiply(1, square(flipped_entries), by_mode(left_squares), by_mode(seen));
    double total = 0x1p-800;
    for (Index k = 0; k < length(modes_); ++k) {
        const double* const x = by_mode(squares).column(k);
        const double* const weights = by_mode(seen).column(k);
        for (Index i = 0; i < rows; ++i) total += x[i] * weights[i];
    }

    // The slopes in Z and in L, as if they and K were independent.
    for (Index k = 0; k < length(modes_); ++k) {
        const Mode& mode = modes_[k];
        const double* const on_right = by_mode(seen).column(k);
        const double* const on_left = by_mode(driven).column(k);
        for (Index j = mode.column; j < mode.column + mode.parts; ++j) {
            const double* const z = whole(columns).column(j);
            const double* const l = whole(transposed).column(j);
            double* const z_slopes = whole(slopes).column(j);
            double* const l_slopes = whole(left_slopes).column(j);
            for (Index i = 0; i < rows; ++i) z_slopes[i] = z[i] * on_right[i];
            for (Index i = 0; i < rows; ++i) l_slopes[i] = mode.weight * l[i] * on_left[i];
        }
    }
    pull_through_gain();
    multiply(1, square(input_maps).part(0, first, n, inputs()), bottom(left_slopes), top(product));
    add_multiple(1, top(product), top(left_slopes));

    // Slopes S in Y' are -Y' S' Y' in X.
    multiply(1, top(transposed), top(left_slopes).view().transposed(), top(product));
    multiply(-1, top(product), top(transposed), top(left_slopes));
    add_multiple(1, top(left_slopes), top(slopes));
    multiply_entries(whole(slopes), 1 / total);
    return std::log(total) / 2;
}

/// Slopes S in K = G Y are S Y' in G, and S' G in Y'.
void Variances::pull_through_gain() {
    const Index n = order();
    const Index first = whole(columns).rows - inputs();
    const Block pull = square(gain_slopes).part(first, 0, inputs(), n);
    const Block flipped = square(gain_slopes).part(0, first, n, inputs());
    multiply(1, bottom(left_squares).part(0, 0, inputs(), length(modes_)),
             top(squares).part(0, 0, n, length(modes_)).view().transposed(), bottom(product));
    for (Index j = 0; j < n; ++j) {
        for (Index k = 0; k < inputs(); ++k)
            flipped(j, k) = pull(k, j) = bottom(product)(k, j) * bottom(gain)(k, j);
    }
    multiply(1, pull, top(transposed), bottom(product));
    add_multiple(1, bottom(product), bottom(slopes));
    multiply(1, flipped, bottom(columns), top(product));
    add_multiple(1, top(product), top(left_slopes));
}

}  // namespace polewright::detail
