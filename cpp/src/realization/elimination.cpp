#include "realization/elimination.hpp"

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

/// A row with its first `count` entries kept only at `states`.
Matrix on_states(const Matrix& row, const std::vector<Index>& states, Index count) {
    Matrix result(1, count);
    for (const Index i : states) result(0, i) = row(0, i);
    return result;
}

}  // namespace

Elimination::Elimination(const Wide& system, Index order, const Matrix& doubt,
                         const Interrupt& interrupt)
    : m_(system.extended()), states_(first_indices(order)), is_regular_(system.rows() == system.cols()), interrupt_(interrupt) {
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        changes_[k] = k == noise ? at_random(system.high, own_rounding, ++seed_) : at_random(doubt, 1, ++seed_);
    }
    for (Index j = order; j < system.cols(); ++j) inputs_.push_back(j);
    for (Index i = order; i < system.rows(); ++i) outputs_.push_back(i);
}

std::array<Block, 5> Elimination::planes() {
    return {m_.leading(), m_.trailing(), changes_[0], changes_[1], changes_[2]};
}

double Elimination::doubt(Index i, Index j) const {
    return std::abs(changes_[0](i, j)) + std::abs(changes_[1](i, j));
}

bool Elimination::find_pivot(const std::vector<Index>& cols, Place& pivot) {
    const Block high = m_.leading();
    double largest = 0;
    double clearest = 0;
    for (const Index i : outputs_) {
        double clarity = 0;
        for (const Index j : cols) {
            const double size = std::abs(high(i, j));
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
            for (const Index j : cols) plane(i, j) = 0;
        }
    }
    if (largest > 0) margin_ = std::min(margin_, clearest);
    return largest > 0;
}

Wide Elimination::block(const std::vector<Index>& rows, const std::vector<Index>& cols) const {
    return Wide(submatrix(m_.leading(), rows, cols), submatrix(m_.trailing(), rows, cols));
}

/// Takes the Schur complement of the pivot. If that is in C, its output holds a combination of the
/// states at zero, and the derivative of that combination becomes an output in its place.
void Elimination::eliminate(Place pivot, bool is_state) {
    const Block high = m_.leading();
    const std::vector<Index> rows = first_indices(high.rows);
    const std::vector<Index> cols = first_indices(high.cols);
    const Wide w = divided_by(block({pivot.row}, cols).transposed(), block({pivot.row}, {pivot.col}))
                       .transposed();
    std::array<Matrix, 3> dw;
    for (std::size_t k = 0; k < dw.size(); ++k) {
        dw[k] = submatrix(changes_[k], {pivot.row}, cols);
        add_multiple(-changes_[k](pivot.row, pivot.col), w.high, dw[k]);
        multiply_entries(Block(dw[k]), 1 / high(pivot.row, pivot.col));
        add_multiple(1, at_random(w.high, k == noise ? own_rounding : safe_rounding, ++seed_), dw[k]);
    }
    if (is_state) {
        const Wide mix(on_states(w.high, states_, high.rows), on_states(w.low, states_, high.rows));
        for (std::size_t k = 0; k < dw.size(); ++k) {
            Matrix row = lapack::product(mix.high, changes_[k]);
            lapack::multiply(1, on_states(dw[k], states_, high.rows), high, 1, row);
            copy(row, Block(changes_[k]).part(pivot.col, 0, 1, high.cols));
        }
        const Extended row(1, high.cols);
        row.add_product(1, mix.extended(), m_, {});
        copy(row.leading(), high.part(pivot.col, 0, 1, high.cols));
        copy(row.trailing(), m_.trailing().part(pivot.col, 0, 1, high.cols));
        outputs_.push_back(pivot.col);
    }
    const Wide column = block(rows, {pivot.col});
    for (std::size_t k = 0; k < dw.size(); ++k) {
        lapack::multiply(-1, side_by_side(submatrix(changes_[k], rows, {pivot.col}), column.high),
                         stacked(w.high, dw[k]), 1, changes_[k]);
    }
    m_.add_product(-1, column.extended(), w.extended(), {});
    remove_index(outputs_, pivot.row);
    remove_index(is_state ? states_ : inputs_, pivot.col);
    for (const Block plane : planes()) {
        set_to_zero(plane.part(pivot.row, 0, 1, plane.cols));
        set_to_zero(plane.part(0, pivot.col, plane.rows, 1));
    }
}

void Elimination::transpose() {
    m_ = Wide(m_).transposed().extended();
    for (Matrix& change : changes_) change = Matrix(change.view().transposed());
    std::swap(inputs_, outputs_);
}

void Elimination::run() {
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

Wide Elimination::a() const {
    Wide result = block(states_, states_);
    for (Index j = 0; j < order(); ++j) {
        for (Index i = 0; i < order(); ++i) {
            if (std::abs(result.high(i, j)) <= 16 * std::abs(changes_[noise](states_[i], states_[j])))
                result.high(i, j) = result.low(i, j) = 0;
        }
    }
    return result;
}

Wide Elimination::other_a() const {
    const Wide own = a();
    Matrix change = submatrix(changes_[noise], states_, states_);
    for (Index e = 0; e < order() * order(); ++e) {
        if (own.high.data()[e] == 0) change.data()[e] = 0;
    }
    return plus_multiple(own, 1, Wide(std::move(change)));
}

Matrix Elimination::c() const { return submatrix(m_.leading(), outputs_, states_); }

}  // namespace polewright::detail
