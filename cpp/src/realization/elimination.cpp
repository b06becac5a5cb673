#include "realization/elimination.hpp"

#include <functional>

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The rounding of double-double, and a size that is sure to cover it.
constexpr double own_rounding = 0x1p-103;
constexpr double safe_rounding = 0x1p-88;
constexpr std::size_t noise = 2;

void remove_index(std::vector<Index>& list, Index item) {
    list.erase(std::remove(list.begin(), list.end(), item), list.end());
}

/// Each entry times a random number up to `factor`.
Matrix at_random(const Matrix& m, double factor, std::uint64_t seed) {
    Matrix result = uniform_matrix(m.rows(), m.cols(), seed);
    for (Index e = 0; e < m.rows() * m.cols(); ++e) result.data()[e] *= factor * m.data()[e];
    return result;
}

/// A column of `count` entries, with those of `given` at `states` only.
Matrix on_states(const Matrix& given, const std::vector<Index>& states, Index count) {
    Matrix result(count, 1);
    for (const Index i : states) result(i, 0) = given(i, 0);
    return result;
}

}  // namespace

SystemElimination::SystemElimination(const Matrix& system, Index order, const Matrix& doubt,
                                     const Interrupt& interrupt)
    : m_(system.view().transposed()),
      eliminated_(system.cols(), 0),
      states_(first_indices(order)),
      is_regular_(system.rows() == system.cols()),
      interrupt_(interrupt) {
    // One draw serves all three, each from another column on.
    const Matrix draws = uniform_matrix(system.cols(), system.rows() + 2, 0);
    changes_[0] = changes_[1] = Matrix(doubt.view().transposed());
    changes_[noise] = Matrix(m_.leading().view());
    multiply_entries(Block(changes_[noise]), own_rounding);
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        double* const entries = changes_[k].data();
        std::transform(entries, entries + (system.rows() * system.cols()),
                       draws.data() + (static_cast<Index>(k) * system.cols()), entries,
                       std::multiplies<>());
    }
    for (Index j = order; j < system.cols(); ++j) inputs_.push_back(j);
    for (Index i = order; i < system.rows(); ++i) outputs_.push_back(i);
}

std::array<Block, 5> SystemElimination::planes() {
    return {m_.leading(), m_.trailing(), changes_[0], changes_[1], changes_[2]};
}

double SystemElimination::doubt(Index i, Index j) const {
    return std::abs(changes_[0](j, i)) + std::abs(changes_[1](j, i));
}

bool SystemElimination::find_pivot(const std::vector<Index>& cols, Place& pivot) {
    const Block high = m_.leading();
    double largest = 0;
    double clearest = 0;
    for (const Index i : outputs_) {
        double clarity = 0;
        for (const Index j : cols) {
            const double size = std::abs(high(j, i));
            if (size == 0) continue;
            clarity = std::max(clarity, size / doubt(i, j));
            if (size <= doubt(i, j) || size <= largest) continue;
            largest = size;
            pivot = {i, j};
        }
        clearest = std::max(clearest, clarity);
        if (clarity > 1) continue;
        has_dropped_ = has_dropped_ || clarity > 0;
        margin_ = std::min(margin_, 1 / clarity);
        for (const Block plane : planes()) {
            for (const Index j : cols) plane(j, i) = 0;
        }
    }
    if (largest > 0) margin_ = std::min(margin_, clearest);
    return largest > 0;
}

Wide SystemElimination::block(const std::vector<Index>& rows,
                              const std::vector<Index>& cols) const {
    return Wide(submatrix(m_.leading(), cols, rows), submatrix(m_.trailing(), cols, rows));
}

/// Takes the Schur complement of the pivot. If that is in C, its output holds a combination of the
/// states at zero, and the derivative of that combination becomes an output in its place.
void SystemElimination::eliminate(Place pivot, bool is_state) {
    const Block high = m_.leading();
    const std::vector<Index> rows = first_indices(high.cols);
    const std::vector<Index> cols = first_indices(high.rows);
    const Wide w = divided_by(block({pivot.row}, cols), block({pivot.row}, {pivot.col}));
    std::array<Matrix, 3> dw;
    for (std::size_t k = 0; k < dw.size(); ++k) {
        dw[k] = submatrix(changes_[k], cols, {pivot.row});
        add_multiple(-changes_[k](pivot.col, pivot.row), w.high, dw[k]);
        multiply_entries(Block(dw[k]), 1 / high(pivot.col, pivot.row));
        add_multiple(1, at_random(w.high, k == noise ? own_rounding : safe_rounding, ++seed_),
                     dw[k]);
    }
    const auto row_of = [](Block plane, Index i) { return plane.part(0, i, plane.rows, 1); };
    if (is_state) {
        const Wide mix(on_states(w.high, states_, high.cols), on_states(w.low, states_, high.cols));
        for (std::size_t k = 0; k < dw.size(); ++k) {
            Matrix row = lapack::product(changes_[k], mix.high);
            lapack::multiply(1, high, on_states(dw[k], states_, high.cols), 1, row);
            copy(row, row_of(changes_[k], pivot.col));
        }
        const Extended row(high.rows, 1);
        row.add_product(1, m_, mix.extended(), {});
        copy(row.leading(), row_of(high, pivot.col));
        copy(row.trailing(), row_of(m_.trailing(), pivot.col));
        outputs_.push_back(pivot.col);
        lapack::multiply(-1, w.high,
                         submatrix(eliminated_, {pivot.col}, first_indices(eliminated_.cols())), 1,
                         eliminated_);
        eliminated_ = side_by_side(eliminated_, w.high);
    }
    const Wide column = block(rows, {pivot.col});
    for (std::size_t k = 0; k < dw.size(); ++k) {
        lapack::multiply(-1, side_by_side(w.high, dw[k]),
                         stacked(submatrix(changes_[k], {pivot.col}, rows), column.high), 1,
                         changes_[k]);
    }
    m_.add_product(-1, w.extended(), column.extended(), {});
    remove_index(outputs_, pivot.row);
    remove_index(is_state ? states_ : inputs_, pivot.col);
    for (const Block plane : planes()) {
        set_to_zero(row_of(plane, pivot.row));
        set_to_zero(plane.part(pivot.col, 0, 1, plane.cols));
    }
}

void SystemElimination::transpose() {
    m_ = Wide(m_).transposed().extended();
    for (Matrix& change : changes_) change = Matrix(change.view().transposed());
    std::swap(inputs_, outputs_);
    eliminated_ = Matrix(m_.leading().rows, 0);
}

void SystemElimination::run() {
    // The test of observability that is left would be blind to what is small beside such growth.
    const double limit = 1e3 * std::max(largest_entry(m_.leading()), 1.0);
    if (inputs_.size() > outputs_.size()) transpose();
    while (!states_.empty()) {
        if (interrupt_) interrupt_();
        Place pivot{};
        if (find_pivot(inputs_, pivot)) {
            eliminate(pivot, false);
        } else if (!find_pivot(states_, pivot)) {
            is_regular_ = is_regular_ && outputs_.empty();
            outputs_.clear();
            if (inputs_.empty()) break;
            transpose();
        } else if (inputs_.empty() && largest_entry(m_.leading()) < limit) {
            break;
        } else {
            eliminate(pivot, true);
        }
    }
    require_in_range(m_.leading(), "a zero");
}

Wide SystemElimination::a() const {
    Wide result = block(states_, states_);
    for (Index j = 0; j < order(); ++j) {
        for (Index i = 0; i < order(); ++i) {
            if (std::abs(result.high(i, j)) <=
                16 * std::abs(changes_[noise](states_[i], states_[j])))
                result.high(i, j) = result.low(i, j) = 0;
        }
    }
    return result;
}

Wide SystemElimination::other_a() const {
    const Wide own = a();
    Matrix change = submatrix(changes_[noise], states_, states_);
    for (Index e = 0; e < order() * order(); ++e) {
        if (own.high.data()[e] == 0) change.data()[e] = 0;
    }
    return plus_multiple(own, 1024, Wide(std::move(change)));
}

std::pair<Matrix, Matrix> SystemElimination::orthonormal_pair() const {
    Matrix a = submatrix(m_.leading(), states_, states_);
    Matrix b = submatrix(m_.leading(), states_, outputs_);
    if (eliminated_.cols() == 0) return {std::move(a), std::move(b)};
    // The lengths are those of I + W W', whose root S stretches only the span of W.
    Matrix w = submatrix(eliminated_, states_, first_indices(eliminated_.cols()));
    Matrix span;
    const std::vector<double> values = lapack::singular_values(w, &span);
    Matrix stretch = span;
    Matrix shrink = span;
    for (Index k = 0; k < span.cols(); ++k) {
        const double root = std::hypot(1.0, values[k]);
        multiply_entries(Block(stretch).part(0, k, order(), 1), root - 1);
        multiply_entries(Block(shrink).part(0, k, order(), 1), (1 / root) - 1);
    }
    lapack::multiply(1, lapack::product(a, stretch), span.view().transposed(), 1, a);
    for (Matrix* m : {&a, &b})
        lapack::multiply(1, shrink, lapack::product(span.view().transposed(), *m), 1, *m);
    return {std::move(a), std::move(b)};
}

}  // namespace polewright::detail
