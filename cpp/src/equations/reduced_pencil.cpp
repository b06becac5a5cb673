#include "equations/reduced_pencil.hpp"

#include <array>

#include "reduction/pencil.hpp"
#include "reduction/units.hpp"

namespace polewright::detail {
namespace {

template <class T>
Matrix sizes_of(const BasicMatrix<T>& m) {
    Matrix sizes(m.rows(), m.cols());
    std::transform(m.data(), m.data() + (m.rows() * m.cols()), sizes.data(),
                   [](T x) { return rough_size(x); });
    return sizes;
}

/// C <- C + factor A B, or A B^H. The BLAS would take longer to call than small blocks take.
template <class T>
void add_block_product(double factor, BasicBlock<T> a, BasicBlock<T> b, bool adjoint,
                       BasicBlock<T> c) {
    if (c.rows * c.cols * a.cols > 200)
        return lapack::update(T(factor), {a}, {b, adjoint}, T(1), c);
    for (Index j = 0; j < c.cols; ++j) {
        for (Index k = 0; k < a.cols; ++k) {
            const T multiple = factor * (adjoint ? conjugate(b(j, k)) : b(k, j));
            for (Index i = 0; i < c.rows; ++i) c(i, j) += a(i, k) * multiple;
        }
    }
}

}  // namespace

template <class T>
ReducedPencil<T>::ReducedPencil(BasicMatrix<T> a, BasicMatrix<T> e, bool discrete, bool balanced,
                                const Interrupt& interrupt)
    : s_(std::move(a)),
      t_(std::move(e)),
      q_(s_.rows(), s_.rows()),
      z_(q_),
      rows_(s_.rows()),
      columns_(rows_),
      discrete_(discrete),
      interrupt_(interrupt) {
    if (balanced) {
        PencilUnits units(sizes_of(s_), sizes_of(t_), 1);
        rows_ = std::move(units.rows);
        columns_ = std::move(units.columns);
    }
    int first = std::max(exponent_in_units(s_, rows_, -1, columns_, 1), -1074);
    int second = std::max(exponent_in_units(t_, rows_, -1, columns_, 1), -1074);
    if (discrete) first = second = std::max(first, second);
    exponent_ = first + second;
    change_entry_units(s_, rows_, -1, columns_, 1, -first);
    change_entry_units(t_, rows_, -1, columns_, 1, -second);
    values_ = lapack::pencil_schur(BasicBlock<T>(s_), BasicBlock<T>(t_), BasicBlock<T>(q_),
                                   BasicBlock<T>(z_));
    if (interrupt) interrupt();
    measure_separation(first - second);
}

template <class T>
void ReducedPencil<T>::measure_separation(int time) {
    const Index n = s_.rows();
    const double root = std::sqrt(static_cast<double>(n));
    const double a = frobenius_norm(as_doubles(s_)) / root;
    const double e = frobenius_norm(as_doubles(t_)) / root;
    const double size = discrete_ ? (a * a) + (e * e) : 2 * a * e;
    const auto value_of = [=](lapack::Quotient x) {
        const bool is_infinite = rough_size(x.below) <= 4 * root * epsilon * e;
        return is_infinite ? Complex(infinity) : scale_binary(x.above / x.below, time);
    };
    // Each pivot is compared with what the rounding of its own four numbers makes of it.
    double least = infinity;
    double nearest = infinity;
    for (const lapack::Quotient x : values_) {
        for (const lapack::Quotient y : values_) {
            const double pivot = rough_size(
                discrete_ ? (x.above * std::conj(y.above)) - (x.below * std::conj(y.below))
                          : (x.above * std::conj(y.below)) + (x.below * std::conj(y.above)));
            const double aboves = rough_size(x.above) + rough_size(y.above);
            const double belows = rough_size(x.below) + rough_size(y.below);
            const double uncertainty =
                discrete_ ? (a * aboves) + (e * belows) : (e * aboves) + (a * belows);
            least = std::min(least, pivot);
            if (const double gap = pivot == 0 ? 0 : pivot / uncertainty; gap < nearest) {
                nearest = gap;
                separation_.left = value_of(x);
                separation_.right = std::conj(value_of(y));
            }
        }
    }
    separation_.is_singular = nearest <= 4 * root * epsilon;
    separation_.condition = separation_.is_singular ? infinity : std::max(size / least, 1.0);
    if (separation_.is_singular) return;

    BasicMatrix<T> probe(n, n);
    std::copy_n(uniform_matrix(n, n, 0).data(), n * n, probe.data());
    const double before = frobenius_norm(as_doubles(probe));
    solve_part({0, n}, {0, n}, probe);
    const double growth = largest_entry(as_doubles(probe)) > 0x1p500
                              ? infinity
                              : frobenius_norm(as_doubles(probe)) / before;
    separation_.is_far_from_normal = size * growth > 1e4 * separation_.condition;
    separation_.condition = std::max(separation_.condition, size * growth);
}

/// Halves the longer side. What the second half contributes to the first is matrix products.
template <class T>
void ReducedPencil<T>::solve_part(Range rows, Range cols, BasicBlock<T> f) {
    const auto halves = [this](Range range) {
        Index k = range.count / 2;
        if (k > 0 && s_(range.first + k, range.first + k - 1) != T(0)) k = (k + 1) % range.count;
        return std::pair(Range{range.first, k}, Range{range.first + k, range.count - k});
    };
    const bool by_rows =
        halves(rows).first.count > 0 && (rows.count >= cols.count || halves(cols).first.count == 0);
    const auto [head, tail] = halves(by_rows ? rows : cols);
    if (head.count == 0) return solve_block(rows, cols, f);
    if (interrupt_ && rows.count > 100) interrupt_();
    const Range other = by_rows ? cols : rows;
    const BasicBlock<T> first =
        by_rows ? f.part(0, 0, head.count, f.cols) : f.part(0, 0, f.rows, head.count);
    const BasicBlock<T> known = by_rows ? f.part(head.count, 0, tail.count, f.cols)
                                        : f.part(0, head.count, f.rows, tail.count);
    solve_part(by_rows ? tail : rows, by_rows ? cols : tail, known);
    for (const int term : {0, 1}) {
        product_.assign(known.rows * known.cols, T(0));
        const BasicBlock<T> product(product_.data(), known.rows, known.cols, known.rows);
        const BasicBlock<T> own = (by_rows ? right(term) : left(term))
                                      .part(other.first, other.first, other.count, other.count);
        const BasicBlock<T> link = (by_rows ? left(term) : right(term))
                                       .part(head.first, tail.first, head.count, tail.count);
        add_block_product(1, by_rows ? known : own, by_rows ? own : known, by_rows, product);
        add_block_product(-sign(term), by_rows ? link : product, by_rows ? product : link, !by_rows,
                          first);
    }
    solve_part(by_rows ? head : rows, by_rows ? cols : head, first);
}

template <class T>
void ReducedPencil<T>::solve_block(Range rows, Range cols, BasicBlock<T> f) const {
    const Index size = rows.count * cols.count;
    std::array<T, 16> entries{};
    std::array<T, 4> unknowns{};
    const BasicBlock<T> system(entries.data(), size, size, size);
    for (Index e = 0; e < size; ++e) {
        unknowns[e] = f(e % rows.count, e / rows.count);
        const Index i = rows.first + (e % rows.count);
        const Index j = cols.first + (e / rows.count);
        for (Index u = 0; u < size; ++u) {
            const Index k = rows.first + (u % rows.count);
            const Index l = cols.first + (u / rows.count);
            system(e, u) =
                discrete_ ? (s_(i, k) * conjugate(s_(j, l))) - (t_(i, k) * conjugate(t_(j, l)))
                          : (s_(i, k) * conjugate(t_(j, l))) + (t_(i, k) * conjugate(s_(j, l)));
        }
    }
    if (size == 1) {
        unknowns[0] /= entries[0];
    } else if (!lapack::solve(system, BasicBlock<T>(unknowns.data(), size, 1, size))) {
        unknowns.fill(infinity);
    }
    for (Index e = 0; e < size; ++e) f(e % rows.count, e / rows.count) = unknowns[e];
}

template <class T>
void ReducedPencil<T>::solve(BasicMatrix<T>& c) {
    const int exponent = exponent_in_units(c, rows_, -1, rows_, -1);
    if (exponent == absent) return;
    change_entry_units(c, rows_, -1, rows_, -1, -exponent);
    BasicMatrix<T> half = lapack::product<T>({q_, true}, {c});
    lapack::update(T(1), {half}, {q_}, T(0), BasicBlock<T>(c));
    solve_part({0, c.rows()}, {0, c.rows()}, c);
    lapack::update(T(1), {z_}, {c}, T(0), BasicBlock<T>(half));
    lapack::update(T(1), {half}, {z_, true}, T(0), BasicBlock<T>(c));
    change_entry_units(c, columns_, 1, columns_, 1, exponent - exponent_);
}

template class ReducedPencil<double>;
template class ReducedPencil<Complex>;

}  // namespace polewright::detail
