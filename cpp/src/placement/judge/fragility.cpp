#include "placement/judge/fragility.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/balance.hpp"
#include "reduction/rates.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {
namespace {

/// The loop less its `rest`, as the factors whose entries are uncertain.
struct Factors {
    Matrix a;
    Matrix left;
    Matrix right;

    Factors(const Loop& loop, double rest) : a(loop.a), left(loop.left), right(loop.right) {
        add_to_diagonal(a, -rest);
    }

    /// Into the units of `scaling`, with each column of `left` of unit size.
    void rescale(const Scaling& scaling) {
        const std::vector<int>& states = scaling.states;
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 0; i < a.rows(); ++i)
                a(i, j) = scale_binary(a(i, j), states[j] - states[i] - scaling.time);
            for (Index k = 0; k < left.cols(); ++k) {
                const int input = scaling.inputs[k];
                left(j, k) = scale_binary(left(j, k), -states[j] - input);
                right(k, j) = scale_binary(right(k, j), states[j] + input - scaling.time);
            }
        }
    }
};

/// The sum of |m(i, j) * entry(i, j)|^2.
template <class Entry>
double weighted_squares(MatrixView m, const Entry& entry) {
    double sum = 0;
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            if (m(i, j) != 0) sum += std::norm(m(i, j) * entry(i, j));
        }
    }
    return sum;
}

/// Columns that span right and left invariant subspaces, with left' * right = I, in real form.
class Sensitivities {
public:
    Sensitivities(const Factors& loop, Matrix right, Matrix left)
        : loop_(loop),
          x_(std::move(right)),
          y_(std::move(left)),
          kx_(lapack::product(loop.right, x_)),
          yb_(lapack::product(loop.left.view().transposed(), y_)) {}

    /// The root-mean-square shift of trace(P M), where P is the sum of x y' over some columns.
    /// `column` gives those of a matrix in real form as complex numbers.
    template <class Column>
    double shift(Index count, const Column& column) const {
        const auto squares = [&](MatrixView m, const Matrix& rows, const Matrix& columns) {
            return weighted_squares(m, [&](Index i, Index j) {
                Complex sum = 0;
                for (Index t = 0; t < count; ++t)
                    sum += std::conj(column(rows, i, t)) * column(columns, j, t);
                return sum;
            });
        };
        return std::sqrt(squares(loop_.a, y_, x_) + squares(loop_.left, y_, kx_) +
                         squares(loop_.right, yb_, x_));
    }

    /// The same for every simple pole at once. Entry j + 1 of `imaginary` says that column j + 1 is
    /// the imaginary part of column j; the result has one shift for each column.
    std::vector<double> simple_shifts(const std::vector<bool>& imaginary) const {
        const Index n = x_.cols();
        std::vector<double> variances(n);
        const auto squared = [&](Matrix m, bool by_pairs) {
            std::for_each_n(m.data(), m.rows() * m.cols(), [](double& x) { x *= x; });
            for (Index j = 0; by_pairs && j < n; ++j) {
                for (Index i = 0; imaginary[j] && i < m.rows(); ++i)
                    m(i, j) = m(i, j - 1) += m(i, j);
            }
            return m;
        };
        const auto add = [&](const Matrix& m, const Matrix& rows, const Matrix& columns) {
            const Matrix driven = lapack::product(squared(m, false), columns);
            for (Index j = 0; j < n; ++j) {
                for (Index i = 0; i < rows.rows(); ++i) variances[j] += rows(i, j) * driven(i, j);
            }
        };
        const Matrix x = squared(x_, true);
        const Matrix y = squared(y_, true);
        add(loop_.a, y, x);
        add(loop_.left, y, squared(kx_, true));
        add(loop_.right, squared(yb_, true), x);
        for (double& variance : variances) variance = std::sqrt(variance);
        return variances;
    }

private:
    const Factors& loop_;
    Matrix x_;
    Matrix y_;
    Matrix kx_;
    Matrix yb_;
};

/// Larger, where NaN counts as infinite.
double worse(double worst, double value) {
    return std::isnan(value) ? infinity : std::max(worst, value);
}

}  // namespace

double fragility_of(const Loop& loop, const std::vector<Complex>& poles, TimeBase time,
                    const Interrupt& interrupt) {
    const Index n = length(poles);
    if (n == 0) return 0;
    const std::vector<double> scales = distances_from(time.rest(), loop.a, poles, interrupt);
    const Clusters clusters = find_clusters(poles, scales);
    Factors factors(loop, time.rest());
    Matrix closed = factors.a;
    lapack::multiply(-1, factors.left, factors.right, 1, closed);
    require_in_range(closed, "the closed loop");
    std::vector<Complex> rates = poles;
    for (Complex& rate : rates) rate -= time.rest();
    Matrix inputs = factors.left;
    const Scaling scaling = balance(closed, inputs, rates, interrupt, Touch::light);
    factors.rescale(scaling);
    for (Complex& rate : rates) rate = scale_binary(rate, -scaling.time);

    SchurForm<Complex> form = triangular_form(schur_form(std::move(closed), true));
    const std::vector<Index> partner = match_poles(rates, form.values, interrupt);
    std::vector<Index> labels(n);
    for (const std::vector<Index>& members : clusters) {
        for (const Index i : members) labels[partner[i]] = members[0];
    }
    const std::vector<Group> groups = gather(form, labels, interrupt);
    const InvariantBases<Complex> bases = invariant_bases(form.t, groups, interrupt);
    const auto in_parts = [&](const ComplexMatrix& basis) {
        const ComplexMatrix columns = lapack::product(form.z, basis);
        Matrix parts(n, 2 * n);
        for (const Index k : {0, 1}) copy(component(columns, k), {&parts(0, k), n, n, 2 * n});
        return parts;
    };
    const Sensitivities found(factors, in_parts(bases.right), in_parts(bases.left));
    std::vector<bool> imaginary(2 * n);
    for (Index j = 0; j < n; ++j) imaginary[(2 * j) + 1] = true;
    const std::vector<double> simple = found.simple_shifts(imaginary);

    double worst = 0;
    for (const Group group : groups) {
        const auto column = [&](const Matrix& m, Index i, Index t) {
            return Complex(m(i, 2 * (group.first + t)), m(i, (2 * (group.first + t)) + 1));
        };
        const double shift =
            group.count == 1 ? simple[2 * group.first]
                             : found.shift(group.count, column) / static_cast<double>(group.count);
        worst = worse(worst, shift / scale_binary(scales[group.label], -scaling.time));
        if (interrupt) interrupt();
    }
    return worst;
}

std::optional<double> fragility_as_intended(const Loop& loop, const Eigensystem& intended,
                                            TimeBase time, const Interrupt& interrupt) {
    const std::vector<Complex>& poles = intended.poles;
    const Index n = length(poles);
    const std::vector<double> scales = distances_from(time.rest(), loop.a, poles, interrupt);
    Matrix left(intended.vectors.view().transposed());
    if (length(find_clusters(poles, scales)) < n || !lapack::invert(left)) return {};
    const Factors factors(loop, time.rest());
    std::vector<bool> imaginary(n);
    for (Index j = 0; j < n; ++j) imaginary[j] = poles[j].imag() < 0;
    const std::vector<double> shifts =
        Sensitivities(factors, intended.vectors, std::move(left)).simple_shifts(imaginary);

    // The inverse of a pair's real form holds twice the parts of its left eigenvector.
    double worst = 0;
    for (Index j = 0; j < n; ++j)
        worst = worse(worst, shifts[j] / scales[j] / (poles[j].imag() == 0 ? 1 : 2));
    // Unbalanced squares can leave the range of a double.
    return worst > 0 && worst < infinity ? std::optional(worst) : std::nullopt;
}

}  // namespace polewright::detail
