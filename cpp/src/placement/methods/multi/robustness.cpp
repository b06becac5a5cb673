#include "placement/methods/multi/robustness.hpp"

#include "core/entries.hpp"
#include "placement/problem/policy.hpp"

namespace polewright::detail {

Robustness::Robustness(const std::vector<Subspace>& subspaces, MatrixView a, MatrixView b,
                       const Rates& rates, Blend blend)
    : SubspaceCost(subspaces, a.rows(), b.cols(), end_of_spares - first_spare),
      blend_(blend),
      rows_(whole(columns).rows),
      first_input_(rows_ - inputs()),
      memory_(3 * whole(columns).stride * rows_, false),
      units_(inputs(), 1.0) {
    memory_.clear();
    for (Index i = 0; i < order(); ++i) {
        for (Index j = 0; j < order(); ++j) set_entry(i, j, a(i, j));
        for (Index k = first_input_; k < rows_; ++k)
            set_entry(i, k, input_maps_(i, k) = input_maps_(k, i) = b(i, k - first_input_));
    }
    modes_.reserve(order());
    // X^-1 holds twice the parts of a pair's left eigenvector, and the pair has two poles.
    for_each_vector(subspaces, [&](const Subspace& space, Index column, Index /*offset*/) {
        const Index k = &space - subspaces.data();
        const double scale = std::max(rates.scales[k], 0x1p-200);
        const double depth = rates.depth(k) > nearly_zero * scale ? rates.depth(k) / scale : 1;
        modes_.push_back({column, space.parts(),
                          1 / (scale * scale * static_cast<double>(space.parts())),
                          1 / (depth * depth)});
        // B is balanced, so a gain well under the fastest pole is small.
        least_gain_ = std::max(least_gain_, 0.1 * scale * scale);
    });
    sums_.resize(2 * modes_.size());
    if (blend.peaks > 0) peaks_.emplace(subspaces, rates, inputs());
}

Block Robustness::square(Index which) const {
    const Index stride = whole(columns).stride;
    return {memory_.at(which * stride * rows_).high, rows_, rows_, stride};
}

double Robustness::evaluate() {
    const Index n = order();
    // Z = [X; G] is in `columns`, and L = [Y'; B' Y'] in `transposed`.
    multiply(1, input_maps_.part(first_input_, 0, inputs(), n), top(transposed),
             bottom(transposed));
    sum_squares(whole(columns), by_mode(squares), false);
    sum_squares(whole(transposed), by_mode(left_squares), true);
    double value = set_variances();
    if (blend_.residues > 0) value += add_residues();

    // The gradient in L gives one in Y'. If that is S, it is -Y' S' Y' in X.
    set_to_zero(whole(in_left));
    add_square_gradients(whole(transposed), whole(driven), whole(in_left), true);
    if (peaks_) {
        value += blend_.peaks * peaks_->evaluate(bottom(columns), bottom(transposed));
        add_multiple(blend_.peaks, peaks_->in_left(), bottom(in_left));
    }
    multiply(1, input_maps_.part(0, first_input_, n, inputs()), bottom(in_left), top(product));
    add_multiple(1, top(product), top(in_left));
    multiply(1, top(transposed), top(in_left).view().transposed(), top(product));
    multiply(-1, top(product), top(transposed), top(gradients));

    // That in K, and that in Z.
    const Block k = bottom(gain);
    const Block in_gain = bottom(product);
    multiply(variance_factor_, bottom(left_squares).part(0, 0, inputs(), length(modes_)),
             top(squares).part(0, 0, n, length(modes_)).view().transposed(), in_gain);
    double size = least_gain_;
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < inputs(); ++i) size += k(i, j) * k(i, j);
    }
    const double gain_factor = blend_.gain / size;
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < inputs(); ++i)
            in_gain(i, j) = (in_gain(i, j) + gain_factor) * k(i, j);
    }
    pull_through_gain(1, in_gain);
    add_square_gradients(whole(columns), whole(seen), whole(gradients), false);
    if (peaks_) add_multiple(blend_.peaks, peaks_->in_right(), bottom(gradients));
    return value + (blend_.gain * std::log(size) / 2);
}

/// With squares taken entry by entry, the variance of a pole is [y, y B]^2 Q [x; g]^2 over its size
/// squared, where Q = [A^2, B^2; K^2, 0].
double Robustness::set_variances() {
    const Block k = bottom(gain);
    for (Index j = 0; j < order(); ++j) {
        for (Index i = 0; i < inputs(); ++i) set_entry(first_input_ + i, j, k(i, j));
    }
    multiply(1, q_transposed_, by_mode(left_squares), by_mode(seen));
    double total = 0x1p-800;
    for (Index j = 0; j < length(modes_); ++j) {
        const double* const x = whole(squares).column(j);
        const double* const weights = whole(seen).column(j);
        for (Index i = 0; i < rows_; ++i) total += x[i] * weights[i];
    }
    variance_factor_ = blend_.fragility / total;
    multiply_entries(by_mode(seen), variance_factor_);
    multiply(variance_factor_, q_, by_mode(squares), by_mode(driven));
    return blend_.fragility * std::log(total) / 2;
}

double Robustness::add_residues() {
    // |T - I/2| is 1/2 at high frequencies, so a much smaller T gains nothing.
    double total = 0.25 * static_cast<double>(inputs());
    for (Index j = 0; j < length(modes_); ++j) {
        double right = 0;
        double left = 0;
        for (Index i = 0; i < inputs(); ++i) {
            right += bottom(squares)(i, j) * units_[i];
            left += bottom(left_squares)(i, j) / units_[i];
        }
        sums_[2 * j] = modes_[j].resonance * right;
        sums_[(2 * j) + 1] = modes_[j].resonance * left;
        total += sums_[2 * j] * left;
    }
    const double factor = blend_.residues / total;
    for (Index j = 0; j < length(modes_); ++j) {
        for (Index i = 0; i < inputs(); ++i) {
            whole(seen)(first_input_ + i, j) += factor * sums_[(2 * j) + 1] * units_[i];
            whole(driven)(first_input_ + i, j) += factor * sums_[2 * j] / units_[i];
        }
    }
    return blend_.residues * std::log(total) / 2;
}

void Robustness::fit_input_units() {
    if (peaks_) return peaks_->fit_input_units();
    if (blend_.residues == 0) return;
    Matrix couplings(inputs(), inputs());
    for (Index k = 0; k < length(modes_); ++k) {
        for (Index j = 0; j < inputs(); ++j) {
            const double left = modes_[k].resonance * bottom(left_squares)(j, k);
            for (Index i = 0; i < inputs(); ++i) couplings(i, j) += bottom(squares)(i, k) * left;
        }
    }
    even_out(couplings, units_.data());
}

void Robustness::sum_squares(Block from, Block to, bool weighted) const {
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

void Robustness::add_square_gradients(Block from, Block factors, Block to, bool weighted) const {
    for (Index k = 0; k < length(modes_); ++k) {
        const Mode& mode = modes_[k];
        const double weight = weighted ? mode.weight : 1;
        for (Index j = mode.column; j < mode.column + mode.parts; ++j) {
            for (Index i = 0; i < to.rows; ++i) to(i, j) += weight * from(i, j) * factors(i, k);
        }
    }
}

}  // namespace polewright::detail
