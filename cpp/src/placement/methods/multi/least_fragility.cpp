// The search for least fragility. It minimizes the logarithm of the poles' relative variances,
// summed, under independent relative errors in the entries of A, B and K.
//
// With squares taken entry by entry, that of a pole is [y, y B]^2 Q [x; g]^2 over its size squared,
// where Q = [A^2, B^2; K^2, 0]. Copies of a pole count as simple ones, which bounds the variance of
// their mean and keeps their eigenvectors apart.
#include "placement/methods/multi/eigenvector_search.hpp"
#include "placement/methods/multi/multi_input.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {
namespace {

class Variances final : public SubspaceCost {
public:
    /// `a` and `b` are the uncertain entries, and `scales` the size of each subspace's pole.
    Variances(const std::vector<Subspace>& subspaces, MatrixView a, MatrixView b,
              const std::vector<double>& scales)
        : SubspaceCost(subspaces, a.rows(), b.cols(), end_of_spares - first_spare),
          rows_(whole(columns).rows),
          first_input_(rows_ - inputs()),
          memory_(3 * whole(columns).stride * rows_, false) {
        memory_.clear();
        for (Index i = 0; i < order(); ++i) {
            for (Index j = 0; j < order(); ++j) set_entry(i, j, a(i, j));
            for (Index k = first_input_; k < rows_; ++k)
                set_entry(i, k, input_maps_(i, k) = input_maps_(k, i) = b(i, k - first_input_));
        }
        // X^-1 holds twice the parts of a pair's left eigenvector, and the pair has two poles.
        for_each_vector(subspaces, [&](const Subspace& space, Index column, Index /*offset*/) {
            const double scale = std::max(scales[&space - subspaces.data()], 0x1p-200);
            modes_.push_back(
                {column, space.parts(), 1 / (scale * scale * static_cast<double>(space.parts()))});
        });
    }

    /// At the point last evaluated, a variance is a weighted sum of the squares of its own [x; g].
    /// Column k has the weights of eigenvector k, counting a pair once.
    MatrixView weights() const { return by_mode(seen); }

protected:
    double evaluate() override {
        const Index n = order();
        // Z = [X; G] is in `columns`, and L = [Y'; B' Y'] in `transposed`.
        multiply(1, input_maps_.part(first_input_, 0, inputs(), n), top(transposed),
                 bottom(transposed));
        const Block k = bottom(gain);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < inputs(); ++i) set_entry(first_input_ + i, j, k(i, j));
        }
        sum_squares(whole(columns), by_mode(squares), false);
        sum_squares(whole(transposed), by_mode(left_squares), true);
        multiply(1, q_, by_mode(squares), by_mode(driven));
        multiply(1, q_transposed_, by_mode(left_squares), by_mode(seen));
        double total = 0x1p-800;
        for (Index j = 0; j < length(modes_); ++j) {
            const double* const x = whole(squares).column(j);
            const double* const weights = whole(seen).column(j);
            for (Index i = 0; i < rows_; ++i) total += x[i] * weights[i];
        }

        // The gradient in L gives one in Y'. If that is S, it is -Y' S' Y' in X.
        set_to_zero(whole(in_left));
        add_square_gradients(whole(transposed), whole(driven), whole(in_left), true);
        multiply(1, input_maps_.part(0, first_input_, n, inputs()), bottom(in_left), top(product));
        add_multiple(1, top(product), top(in_left));
        multiply(1, top(transposed), top(in_left).view().transposed(), top(product));
        multiply(-1, top(product), top(transposed), top(gradients));

        // That in K, and that in Z.
        const Block in_gain = bottom(product);
        multiply(1, bottom(left_squares).part(0, 0, inputs(), length(modes_)),
                 top(squares).part(0, 0, n, length(modes_)).view().transposed(), in_gain);
        for (Index j = 0; j < n; ++j) {
            for (Index i = 0; i < inputs(); ++i) in_gain(i, j) *= k(i, j);
        }
        pull_through_gain(1, in_gain);
        add_square_gradients(whole(columns), whole(seen), whole(gradients), false);
        multiply_entries(whole(gradients), 1 / total);
        return std::log(total) / 2;
    }

private:
    enum Spare : std::uint8_t {
        squares = first_spare,
        left_squares,
        driven,
        seen,
        in_left,
        product,
        end_of_spares
    };

    /// One real eigenvector, or one pair.
    struct Mode {
        Index column;
        Index parts;
        double weight;
    };

    Block by_mode(Index plane) const { return whole(plane).part(0, 0, rows_, length(modes_)); }

    /// A square matrix with the rows of a plane.
    Block square(Index which) const {
        const Index stride = whole(columns).stride;
        return {memory_.at(which * stride * rows_).high, rows_, rows_, stride};
    }

    void set_entry(Index i, Index j, double x) const { q_(i, j) = q_transposed_(j, i) = x * x; }

    void sum_squares(Block from, Block to, bool weighted) const {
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

    /// Adds to `to` half the gradient in `from` of `sum_squares`, dotted with `factors`.
    void add_square_gradients(Block from, Block factors, Block to, bool weighted) const {
        for (Index k = 0; k < length(modes_); ++k) {
            const Mode& mode = modes_[k];
            const double weight = weighted ? mode.weight : 1;
            for (Index j = mode.column; j < mode.column + mode.parts; ++j) {
                for (Index i = 0; i < to.rows; ++i) to(i, j) += weight * from(i, j) * factors(i, k);
            }
        }
    }

    Index rows_;
    Index first_input_;
    Storage memory_;
    Block q_ = square(0);
    Block q_transposed_ = square(1);
    Block input_maps_ = square(2);  // [0, B; B', 0]
    std::vector<Mode> modes_;
};

/// To 32 bits, by Dekker's splitting.
void round_off(double& x) {
    const double scaled = x * (0x1p21 + 1);
    x = scaled - (scaled - x);
}

/// The poles of a stiff plant each have their own idea of a large entry, and no units suit all. So
/// each round runs in the metric that the variances had at the end of the last.
Minimum descend_in_rounds(EigenvectorSearch& search, Variances& cost, Point start, Index n) {
    Minimum found = search.descend(cost, {std::move(start)}, {5, 0});
    for (const Index round : {Index{15}, Index{30}, std::clamp<Index>(10000 / (n * n), 20, 150)}) {
        Point gradient(found.point.size());
        if (cost(found.point, gradient) == infinity) break;
        search.reweigh(cost.weights(), found.point);
        const Index iterations = found.iterations;
        found = search.descend(cost, {std::move(found.point)}, {round, 1e-3});
        found.iterations += iterations;
    }
    return found;
}

}  // namespace

Proposal propose_least_fragile(const Balanced& pair, const JordanPlan& plan, double rest,
                               const Interrupt& interrupt) {
    const Index n = pair.a.rows();
    const double origin = pair.shift_of({rest, 0}).real;
    Matrix uncertain = pair.a;
    add_to_diagonal(uncertain, -origin);
    std::vector<Complex> rates(plan.levels.size());
    for (Index k = 0; k < length(rates); ++k)
        rates[k] = {plan.levels[k].pole.real - origin, plan.levels[k].pole.imag};
    std::vector<double> scales = distances_from(0, uncertain, rates, interrupt);

    // A descent magnifies the last digits, which a change of units alters. So it runs on a problem
    // without them, and its gain then says which eigenvectors to take in the true one.
    Balanced rough = pair;
    std::vector<Level> levels = plan.levels;
    for (Matrix* m : {&uncertain, &rough.a, &rough.b, &rough.combined, &rough.combinations})
        std::for_each_n(m->data(), m->rows() * m->cols(), round_off);
    for (Index k = 0; k < length(levels); ++k) {
        for (double* x : {&levels[k].pole.real, &levels[k].pole.imag, &scales[k]}) round_off(*x);
    }
    RobustGain best;
    double least = infinity;
    for (Index k = 0; k < start_count(n, 4); ++k) {
        EigenvectorSearch search(rough, levels, {identity(n), rough.combinations}, interrupt);
        Variances cost(search.subspaces(), uncertain, rough.b, scales);
        const Minimum found = descend_in_rounds(search, cost, search.scattered(k), n);
        if (found.value < least - 1e-3) {
            least = found.value;
            best = search.gain_at(found);
        }
    }
    EigenvectorSearch exact(pair, plan.levels, {identity(n), identity(pair.rank())}, interrupt);
    if (best.gain.rows() > 0) {
        const auto [iterations, last_decrease] = best.optimization;
        best = exact.gain_at({exact.point_of(best.gain), 0, iterations, last_decrease});
    }
    return exact.propose(best, Objective::fragility);
}

}  // namespace polewright::detail
