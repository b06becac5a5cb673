#include "reduction/pending_turns.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {

PendingTurns::PendingTurns(Block a, Index start, Index capacity)
    : a_(a),
      start_(start),
      order_(a.rows - start),
      v_(order_, capacity),
      w_over_aw_(2 * order_, capacity) {}

void PendingTurns::add(MatrixView reflectors, const double* tau) {
    const Index added = reflectors.cols();
    const Index rows = reflectors.rows();
    const Block v = Block(v_).part(count_, count_, rows, added);
    for (Index j = 0; j < added; ++j) {
        v(j, j) = 1;
        for (Index i = j + 1; i < rows; ++i) v(i, j) = reflectors(i, j);
    }
    const Block both = w_over_aw_;
    copy(v, both.part(count_, count_, rows, added));
    lapack::multiply(1, a_.part(start_, start_ + count_, order_, rows), v, 0,
                     both.part(order_, count_, order_, added));
    const Matrix overlaps =
        lapack::product(part(v_, count_, 0, rows, count_ + added).transposed(), v);
    for (Index j = 0; j < added; ++j, ++count_) {
        const Block column = both.part(0, count_, both.rows, 1);
        lapack::multiply(-1, both.part(0, 0, both.rows, count_), part(overlaps, 0, j, count_, 1), 1,
                         column);
        for (Index i = 0; i < both.rows; ++i) column(i, 0) *= tau[j];
    }
    update_columns(count_ - added, added);
}

void PendingTurns::finish() {
    update_columns(count_, order_ - count_);
    const Block above = a_.part(0, start_, start_, order_);
    lapack::multiply(-1, lapack::product(above, part(w_over_aw_, 0, 0, order_, count_)),
                     part(v_, 0, 0, order_, count_).transposed(), 1, above);
}

void PendingTurns::update_columns(Index first, Index count) {
    const Block columns = a_.part(start_, start_ + first, order_, count);
    lapack::multiply(-1, part(w_over_aw_, order_, 0, order_, count_),
                     part(v_, first, 0, count, count_).transposed(), 1, columns);
    lapack::multiply(-1, part(v_, 0, 0, order_, count_),
                     lapack::product(part(w_over_aw_, 0, 0, order_, count_).transposed(), columns),
                     1, columns);
}

}  // namespace polewright::detail
