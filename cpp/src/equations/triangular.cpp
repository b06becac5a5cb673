#include "equations/triangular.hpp"

#include <array>

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

template <class T>
class TriangularSolver {
public:
    using Part = BasicBlock<T>;

    TriangularSolver(EquationForm form, Part f, const Interrupt& interrupt)
        : form_(form),
          product_(form.discrete ? (f.rows * f.cols / 2) + f.rows + f.cols : 0),
          interrupt_(interrupt) {}

    /// Halves the longer side. What the second half contributes to the first is a matrix product.
    void solve(Part s, Part t, Part f) {
        if (std::max(f.rows, f.cols) <= leaf) return substitute(s, t, f);
        if (interrupt_ && f.rows + f.cols > 8 * leaf) interrupt_();
        const bool by_rows = f.rows >= f.cols;
        const Part whole = by_rows ? s : t;
        const Index k = middle(whole);
        const Index rest = whole.rows - k;
        const Part head = whole.part(0, 0, k, k);
        const Part link = whole.part(0, k, k, rest);
        const Part tail = whole.part(k, k, rest, rest);
        const Part first = by_rows ? f.part(0, 0, k, f.cols) : f.part(0, 0, f.rows, k);
        Part known = by_rows ? f.part(k, 0, rest, f.cols) : f.part(0, k, f.rows, rest);

        solve(by_rows ? tail : s, by_rows ? t : tail, known);
        if (form_.discrete) {
            const Part product(product_.data(), known.rows, known.cols, known.rows);
            multiply_triangular(by_rows ? t : s, known, by_rows, product);
            known = product;
        }
        lapack::update(T(-1), {by_rows ? link : known}, {by_rows ? known : link, !by_rows}, T(1),
                       first);
        solve(by_rows ? head : s, by_rows ? t : head, first);
    }

    /// Two Hermitian problems on the diagonal, and a general one between them.
    void solve_hermitian(Part s, Part f) {
        if (f.rows <= leaf) {
            substitute(s, s, f);
            return keep_hermitian_part(f);
        }
        const Index k = middle(s);
        const Index rest = s.rows - k;
        const Part head = s.part(0, 0, k, k);
        const Part link = s.part(0, k, k, rest);
        const Part tail = s.part(k, k, rest, rest);
        const Part last = f.part(k, k, rest, rest);
        const Part corner = f.part(0, k, k, rest);
        solve_hermitian(tail, last);

        // W = S11 Y12 + S12 Y22 / 2 in discrete time, and Y12 otherwise; then F11 loses W S12^H +
        // S12 W^H.
        BasicMatrix<T> w(form_.discrete ? k : 0, rest);
        if (form_.discrete) {
            lapack::update(T(1), {link}, {last}, T(0), Part(w));
            multiply_triangular(tail, w, true, corner, -1, 1);
        } else {
            lapack::update(T(-1), {link}, {last}, T(1), corner);
        }
        solve(head, tail, corner);
        if (form_.discrete) multiply_triangular(head, corner, false, w, 1, 0.5);
        const Part first = f.part(0, 0, k, k);
        lapack::update(T(-2), {form_.discrete ? Part(w) : corner}, {link, true}, T(1), first);
        keep_hermitian_part(first);
        solve_hermitian(head, first);
        for (Index j = 0; j < k; ++j) {
            for (Index i = 0; i < rest; ++i) f(k + i, j) = conjugate(corner(j, i));
        }
    }

private:
    static constexpr Index leaf = 12;

    /// Where to halve without cutting a 2 by 2 block.
    static Index middle(Part m) {
        return (m.rows / 2) + (m(m.rows / 2, (m.rows / 2) - 1) != T(0) ? 1 : 0);
    }

    /// C <- alpha X U^H + beta C or, unless `on_right`, alpha U X + beta C. The zero quarter of the
    /// triangular U is skipped, and so on within its halves.
    static void multiply_triangular(Part u, Part x, bool on_right, Part c, double alpha = 1,
                                    double beta = 0) {
        if (u.rows <= 96)
            return lapack::update(T(alpha), {on_right ? x : u}, {on_right ? u : x, on_right},
                                  T(beta), c);
        const Index k = middle(u);
        const Index rest = u.rows - k;
        const auto half = [&](Part m, Index first, Index count) {
            return on_right ? m.part(0, first, m.rows, count) : m.part(first, 0, count, m.cols);
        };
        multiply_triangular(u.part(0, 0, k, k), half(x, 0, k), on_right, half(c, 0, k), alpha,
                            beta);
        multiply_triangular(u.part(k, k, rest, rest), half(x, k, rest), on_right, half(c, k, rest),
                            alpha, beta);
        const Part link = u.part(0, k, k, rest);
        lapack::update(T(alpha), {on_right ? half(x, k, rest) : link},
                       {on_right ? link : half(x, k, rest), on_right}, T(1), half(c, 0, k));
    }

    /// The size of the diagonal block that ends before `end`.
    static Index block_before(Part m, Index end) {
        return end > 1 && m(end - 1, end - 2) != T(0) ? 2 : 1;
    }

    void substitute(Part s, Part t, Part f) const {
        for (Index j_end = f.cols; j_end > 0;) {
            const Index width = block_before(t, j_end);
            const Index j = j_end - width;
            for (Index c = j; c < j_end; ++c) subtract_later_columns(s, t, f, c, j_end);
            for (Index i_end = f.rows; i_end > 0;) {
                const Index height = block_before(s, i_end);
                const Index i = i_end - height;
                const Part y = f.part(i, j, height, width);
                solve_block(s.part(i, i, height, height), t.part(j, j, width, width), y);
                for (Index c = 0; c < width; ++c) {
                    for (Index r = 0; r < height; ++r) {
                        T factor = form_.discrete ? T(0) : y(r, c);
                        for (Index k = 0; form_.discrete && k < width; ++k)
                            factor += y(r, k) * conjugate(t(j + c, j + k));
                        for (Index above = 0; above < i; ++above)
                            f(above, j + c) -= s(above, i + r) * factor;
                    }
                }
                i_end = i;
            }
            j_end = j;
        }
    }

    void subtract_later_columns(Part s, Part t, Part f, Index column, Index first_known) const {
        std::array<T, leaf> sum{};
        for (Index k = first_known; k < f.cols; ++k) {
            const T factor = conjugate(t(column, k));
            for (Index i = 0; i < f.rows; ++i) sum[i] += f(i, k) * factor;
        }
        for (Index k = 0; k < f.rows; ++k) {
            if (!form_.discrete) f(k, column) -= sum[k];
            for (Index i = 0; form_.discrete && i < std::min(k + 2, f.rows); ++i)
                f(i, column) -= s(i, k) * sum[k];
        }
    }

    void solve_block(Part s, Part t, Part y) const {
        if (y.rows == 1)
            return y.cols == 1 ? solve_block<1, 1>(s, t, y) : solve_block<1, 2>(s, t, y);
        return y.cols == 1 ? solve_block<2, 1>(s, t, y) : solve_block<2, 2>(s, t, y);
    }

    /// The Kronecker system for one block of Y, by elimination with partial pivoting.
    template <int Rows, int Cols>
    void solve_block(Part s, Part t, Part y) const {
        constexpr int size = Rows * Cols;
        std::array<std::array<T, size + 1>, size> rows;
        for (int e = 0; e < size; ++e) {
            for (int u = 0; u < size; ++u) {
                const T left = s(e % Rows, u % Rows);
                const T right = conjugate(t(e / Rows, u / Rows));
                rows[e][u] = form_.discrete ? (left * right) - (e == u ? form_.shift : 0)
                                            : (e / Rows == u / Rows ? left : 0) +
                                                  (e % Rows == u % Rows ? right : 0);
            }
            rows[e][size] = y(e % Rows, e / Rows);
        }
        for (int k = 0; k + 1 < size; ++k) {
            int pivot = k;
            for (int e = k + 1; e < size; ++e)
                pivot = rough_size(rows[e][k]) > rough_size(rows[pivot][k]) ? e : pivot;
            std::swap(rows[k], rows[pivot]);
            for (int e = k + 1; e < size; ++e) {
                const T factor = rows[e][k] / rows[k][k];
                for (int u = k + 1; u <= size; ++u) rows[e][u] -= factor * rows[k][u];
            }
        }
        for (int e = size - 1; e >= 0; --e) {
            const T unknown = y(e % Rows, e / Rows) = rows[e][size] / rows[e][e];
            for (int above = 0; above < e; ++above) rows[above][size] -= rows[above][e] * unknown;
        }
    }

    EquationForm form_;
    std::vector<T> product_;
    const Interrupt& interrupt_;
};

}  // namespace

template <class T>
void solve_triangular(EquationForm form, BasicBlock<T> s, BasicBlock<T> t, BasicBlock<T> f,
                      const Interrupt& interrupt) {
    TriangularSolver<T>(form, f, interrupt).solve(s, t, f);
}

template <class T>
void solve_hermitian_triangular(EquationForm form, BasicBlock<T> s, BasicBlock<T> f,
                                const Interrupt& interrupt) {
    TriangularSolver<T>(form, f, interrupt).solve_hermitian(s, f);
}

template void solve_hermitian_triangular(EquationForm, Block, Block, const Interrupt&);
template void solve_hermitian_triangular(EquationForm, ComplexBlock, ComplexBlock,
                                         const Interrupt&);
template void solve_triangular(EquationForm, Block, Block, Block, const Interrupt&);
template void solve_triangular(EquationForm, ComplexBlock, ComplexBlock, ComplexBlock,
                               const Interrupt&);

}  // namespace polewright::detail
