#include "placement/methods/search/pole_equations.hpp"

#include "placement/methods/multi/band_pair.hpp"
#include "placement/methods/multi/dense_pencil.hpp"

namespace polewright::detail {
namespace {

/// C <- C + factor A B. These are too small for a call into the BLAS.
void accumulate(double factor, ComplexMatrixView a, const ComplexMatrix& b, ComplexMatrix& c) {
    for (Index j = 0; j < c.cols(); ++j) {
        for (Index k = 0; k < a.cols(); ++k) {
            const Complex entry = factor * b(k, j);
            for (Index i = 0; i < c.rows(); ++i) c(i, j) += plain_product(a(i, k), entry);
        }
    }
}

ComplexMatrix times(ComplexMatrixView a, const ComplexMatrix& b, double factor = 1) {
    ComplexMatrix c(a.rows(), b.cols());
    accumulate(factor, a, b, c);
    return c;
}

}  // namespace

std::vector<Root> roots_of(const std::vector<Shift>& shifts) {
    std::vector<Root> roots;
    for (const auto& [pole, count] : count_equal_poles(shifts)) roots.push_back({pole, count, 1});
    return roots;
}

/// The Taylor series at one root of the null vectors, and of what elimination leaves of M.
class PoleEquations::Series {
public:
    Series(const PoleEquations& equations, MatrixView defects, Index root, double gain_size)
        : root_(equations.roots_[root]) {
        const Index orders = (root_.count + root_.width - 1) / root_.width;
        std::vector<ComplexMatrix> m;
        std::vector<ComplexMatrix> w;
        double size = 0;
        for (Index j = 0; j < orders; ++j) {
            m.push_back(equations.term(defects, root, j));
            w.push_back(equations.term(equations.w_, root, j));
            size += frobenius_norm(m[j]) + (gain_size * frobenius_norm(w[j]));
            sizes_.push_back(size);
        }
        const Elimination pivots(m[0], root_.width);
        if (pivots.width() != root_.width) return;
        std::vector<ComplexMatrix> right{pivots.right};
        left_ = {pivots.left};
        rest_ = {times(pivots.left.view().transposed(), times(m[0], pivots.right))};
        for (Index j = 1; j < orders; ++j) {
            ComplexMatrix pushed(m[0].rows(), root_.width);
            ComplexMatrix pulled = pushed;
            for (Index i = 1; i <= j; ++i) {
                accumulate(1, m[i], right[j - i], pushed);
                accumulate(1, m[i].view().transposed(), left_[j - i], pulled);
            }
            right.push_back(times(pivots.inverse, pushed, -1));
            left_.push_back(times(pivots.inverse.view().transposed(), pulled, -1));
            rest_.push_back(times(pivots.left.view().transposed(), pushed));
        }
        double right_size = 0;
        double left_size = 0;
        for (Index j = 0; j < orders; ++j) {
            seen_.emplace_back(w[0].rows(), root_.width);
            for (Index i = 0; i <= j; ++i) accumulate(1, w[i], right[j - i], seen_[j]);
            right_size += frobenius_norm(right[j]);
            left_size += frobenius_norm(left_[j]);
            sizes_[j] *= right_size * left_size;
        }
    }

    /// Writes its equations from the position `next` on. False if M has too low a rank.
    bool write(Index& next, Linearization& result) const {
        for (Index j = 0; j < length(rest_); ++j) {
            // Only the longest chains reach the last order.
            const Index chains = std::min(root_.width, root_.count - (j * root_.width));
            const Elimination chosen(rest_[j], chains);
            if (chosen.width() != chains) return false;
            write_order(j, chosen, next, result);
        }
        return !rest_.empty();
    }

private:
    void write_order(Index order, const Elimination& chosen, Index& next,
                     Linearization& result) const {
        const ComplexMatrix values =
            times(chosen.left.view().transposed(), times(rest_[order], chosen.right));
        const Index parts = root_.parts();
        const Index count = parts * chosen.width() * chosen.width();
        const Index rows = result.jacobian.rows();
        const Block gradients = Block(result.jacobian).part(0, next, rows, count);
        set_to_zero(gradients);
        for (Index i = 0; i <= order; ++i) {
            const ComplexMatrix u = times(left_[i], chosen.left);
            const ComplexMatrix x = times(seen_[order - i], chosen.right);
            for (Index e = 0; e < count; e += parts) {
                subtract_outer(&u(0, e / parts % u.cols()), u.rows(), &x(0, e / parts / u.cols()),
                               gradients.part(0, e, rows, parts));
            }
        }
        for (Index e = 0; e < count; e += parts) {
            const Complex value = values.data()[e / parts];
            const Block own = gradients.part(0, e, rows, parts);
            const double size = std::max(frobenius_norm(own), 0x1p-400);
            multiply_entries(own, 1 / size);
            result.residuals[next++] = value.real() / size;
            if (parts == 2) result.residuals[next++] = value.imag() / size;
            const double error = rough_size(value) / std::max(sizes_[order], 0x1p-400);
            result.error = std::isnan(error) ? infinity : std::max(result.error, error);
        }
    }

    /// Subtracts u x', by columns, from the real and perhaps imaginary parts in `to`.
    static void subtract_outer(const Complex* u, Index m, const Complex* x, Block to) {
        for (Index j = 0; j < to.rows / m; ++j) {
            for (Index i = 0; i < m; ++i) {
                const Complex entry = plain_product(u[i], x[j]);
                to((j * m) + i, 0) -= entry.real();
                if (to.cols == 2) to((j * m) + i, 1) -= entry.imag();
            }
        }
    }

    Root root_;
    std::vector<ComplexMatrix> left_;
    std::vector<ComplexMatrix> seen_;  // W times the right null vectors
    std::vector<ComplexMatrix> rest_;
    std::vector<double> sizes_;
};

PoleEquations::PoleEquations(const PlantView& plant, std::vector<Root> roots,
                             const Interrupt& interrupt)
    : roots_(std::move(roots)) {
    const Index n = plant.a.rows();
    const Index m = plant.b.cols();
    Index columns = 0;
    for (const Root& root : roots_) {
        first_column_.push_back(columns);
        columns += root.count * root.parts() * m;
    }
    g_ = Matrix(m, columns);
    w_ = Matrix(plant.c.rows(), columns);
    std::optional<BandPair> band;
    if (m <= n && !roots_.empty()) band.emplace(plant.a, plant.b, interrupt);
    const Matrix outputs = band ? lapack::product(plant.c, band->basis()) : Matrix(plant.c);
    Index column = 0;
    for (const Root& root : roots_) {
        std::optional<DensePencil> pencil;
        if (!band || root.count > 1)
            pencil.emplace(band ? band->a().view() : plant.a, band ? band->b().view() : plant.b,
                           root.pole);
        ComplexMatrix vectors =
            pencil ? pencil->null_space() : AdmissibleVectors(*band, root.pole).all();
        for (Index j = 0; j < root.count; ++j) {
            // (A - s) x(s) = B g(s) makes each x the right side for the next term.
            if (j > 0) vectors = pencil->solve(rows_of(vectors, m, n));
            const Matrix real = real_form(vectors, root.pole);
            const Block g = Block(g_).part(0, column, m, real.cols());
            const Block w = Block(w_).part(0, column, w_.rows(), real.cols());
            copy(part(real, 0, 0, m, real.cols()), g);
            lapack::multiply(1, outputs, part(real, m, 0, n, real.cols()), 0, w);
            if (plant.d.rows() > 0) lapack::multiply(-1, plant.d, g, 1, w);
            column += real.cols();
        }
        if (interrupt) interrupt();
    }
}

Matrix PoleEquations::defects(MatrixView gain) const {
    Matrix m = g_;
    lapack::multiply(-1, gain, w_, 1, m);
    return m;
}

ComplexMatrix PoleEquations::term(MatrixView all, Index root, Index order) const {
    const Index count = roots_[root].parts() * g_.rows();
    return complex_form(part(all, 0, first_column_[root] + (order * count), all.rows(), count),
                        roots_[root].pole);
}

void PoleEquations::set_widths(const std::vector<Index>& widths) {
    for (Index k = 0; k < length(roots_); ++k)
        roots_[k].width = std::clamp<Index>(widths[k], 1, std::min(roots_[k].count, g_.rows()));
}

std::vector<Index> PoleEquations::widths_at(MatrixView gain) const {
    const Matrix all = defects(gain);
    std::vector<Index> widths(roots_.size(), 1);
    for (Index k = 0; k < length(roots_); ++k) {
        if (roots_[k].count == 1) continue;
        ComplexMatrix g = term(g_, k, 0);
        const double negligible = 1e-9 * std::max(frobenius_norm(g), largest_entry(gain));
        widths[k] = Elimination(term(all, k, 0), 1, negligible).width();
    }
    return widths;
}

void PoleEquations::linearize(MatrixView gain, Linearization& result) const {
    Index count = 0;
    for (const Root& root : roots_) {
        const Index longer = root.count % root.width;
        count += root.parts() * (((root.count - longer) * root.width) + (longer * longer));
    }
    if (result.jacobian.cols() != count) result.jacobian = Matrix(gain.rows() * gain.cols(), count);
    result.residuals.resize(count);
    result.error = 0;
    const Matrix all = defects(gain);
    const double gain_size = largest_entry(gain);
    Index next = 0;
    for (Index k = 0; k < length(roots_) && result.error < infinity; ++k) {
        if (!Series(*this, all, k, gain_size).write(next, result)) result.error = infinity;
    }
}

Determinants PoleEquations::determinants(MatrixView gain) const {
    const Matrix all = defects(gain);
    const Index m = gain.rows();
    Determinants result{{}, Matrix(m * gain.cols(), g_.cols() / m)};
    Index column = 0;
    for (Index k = 0; k < length(roots_); column += roots_[k++].parts()) {
        const ComplexMatrix defect = term(all, k, 0);
        const Elimination split(defect, 1);
        Determinant& value =
            result.values.emplace_back(Determinant{0, split.pivots, split.exponent});
        if (split.width() != 1) continue;
        value.rest = times(split.left.view().transposed(), times(defect, split.right))(0, 0);
        ComplexMatrix adjugate = times(split.right, ComplexMatrix(split.left.view().transposed()));
        for (Index e = 0; e < m * m; ++e)
            adjugate.data()[e] += value.rest * split.inverse.data()[e];
        const ComplexMatrix gradient = times(term(w_, k, 0), adjugate, -1);
        for (Index which = 0; which < roots_[k].parts(); ++which)
            copy(component(gradient, which).transposed(),
                 {&result.jacobian(0, column + which), m, gain.cols(), m});
    }
    return result;
}

}  // namespace polewright::detail
