#include "placement/evaluate/fragility.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/evaluate/score.hpp"
#include "reduction/balance.hpp"
#include "reduction/pencil.hpp"
#include "reduction/rates.hpp"
#include "reduction/symmetrize.hpp"
#include "spectrum/schur_form.hpp"

namespace polewright::detail {
namespace {

/// A change E in `entries` changes the loop by `before` E `after`.
struct InnerFactor {
    Matrix entries;
    Matrix before;
    Matrix after;
};

/// The loop less its `rest`, as the factors whose entries are uncertain.
struct Factors {
    Matrix a;
    Matrix left;
    Matrix right;
    /// What `right` is made of, if it is not the gain itself.
    std::vector<InnerFactor> inner;
    /// No rows if there is no E.
    Matrix e;

    Factors(const Loop& loop, double rest)
        : a(loop.a), left(loop.left), right(loop.right), e(loop.e.value_or(MatrixView())) {
        if (loop.e) {
            add_multiple(-rest, e, a);
        } else {
            add_to_diagonal(a, -rest);
        }
    }

    /// Into other units for the equations, the states and time, with `left` of unit size.
    void rescale(std::vector<int> rows, const std::vector<int>& states, int time) {
        if (e.rows() > 0) e = in_units(e, rows, states);
        for (int& row : rows) row += time;
        for (InnerFactor& factor : inner) {
            const std::vector<int> sizes(factor.before.cols(), normalize(factor.entries));
            factor.before = in_units(factor.before, rows, sizes);
            factor.after = in_units(factor.after, {}, states);
        }
        std::vector<int> inputs(left.cols(), -absent);
        for (Index k = 0; k < left.cols(); ++k) {
            for (Index i = 0; i < left.rows(); ++i)
                inputs[k] = std::min(inputs[k], rows[i] - exponent_or_absent(left(i, k)));
            if (inputs[k] > -absent / 2) inputs[k] = 0;
        }
        a = in_units(a, rows, states);
        left = in_units(left, rows, inputs);
        right = in_units(right, inputs, states);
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

/// Columns that span right and left invariant subspaces, with left' * E * right = I, in real form.
/// With an E, `times_poles` is `right` with each column times the size of its pole.
class Sensitivities {
public:
    Sensitivities(const Factors& loop, const Matrix& right, const Matrix& left,
                  const Matrix& times_poles = {})
        : order_(right.cols()) {
        const auto seen = [&](const Matrix& before) {
            return lapack::product(before.view().transposed(), left);
        };
        terms_.reserve(3 + loop.inner.size());
        terms_.push_back({loop.left, left, lapack::product(loop.right, right)});
        if (loop.inner.empty()) terms_.push_back({loop.right, seen(loop.left), right});
        for (const InnerFactor& factor : loop.inner)
            terms_.push_back(
                {factor.entries, seen(factor.before), lapack::product(factor.after, right)});
        terms_.push_back({loop.a, left, right});
        if (loop.e.rows() > 0) terms_.push_back({loop.e, left, times_poles});
    }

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
        double sum = 0;
        for (const Term& term : terms_) sum += squares(term.entries, term.rows, term.columns);
        return std::sqrt(sum);
    }

    /// The same for every simple pole at once. Entry j + 1 of `imaginary` says that column j + 1 is
    /// the imaginary part of column j; the result has one shift for each column.
    std::vector<double> simple_shifts(const std::vector<bool>& imaginary) const {
        const Index n = order_;
        std::vector<double> variances(n);
        const auto squared = [&](Matrix m, bool by_pairs) {
            std::for_each_n(m.data(), m.rows() * m.cols(), [](double& x) { x *= x; });
            for (Index j = 0; by_pairs && j < n; ++j) {
                for (Index i = 0; imaginary[j] && i < m.rows(); ++i)
                    m(i, j) = m(i, j - 1) += m(i, j);
            }
            return m;
        };
        const auto add = [&](MatrixView m, const Matrix& rows, const Matrix& columns) {
            const Matrix driven = lapack::product(squared(Matrix(m), false), columns);
            for (Index j = 0; j < n; ++j) {
                for (Index i = 0; i < rows.rows(); ++i) variances[j] += rows(i, j) * driven(i, j);
            }
        };
        for (const Term& term : terms_)
            add(term.entries, squared(term.rows, true), squared(term.columns, true));
        for (double& variance : variances) variance = std::sqrt(variance);
        return variances;
    }

private:
    /// The eigenvectors as one uncertain matrix meets them.
    struct Term {
        MatrixView entries;
        Matrix rows;
        Matrix columns;
    };

    Index order_;
    std::vector<Term> terms_;
};

/// Larger, where NaN counts as infinite.
double worse(double worst, double value) {
    return std::isnan(value) ? infinity : std::max(worst, value);
}

/// Balances `factors`, and returns a matrix with the invariant subspaces of their loop. `rates` and
/// `scales` go to its unit of time.
Matrix balanced_loop(Factors& factors, std::vector<Complex>& rates, std::vector<double>& scales,
                     const Interrupt& interrupt) {
    Matrix closed = closed_loop(factors.a, factors.left, factors.right);
    const std::vector<int> even = symmetrize(factors.a, closed);
    Matrix inputs = in_units(factors.left, even, {});
    Scaling scaling = balance(closed, inputs, rates, interrupt, Balancing::light);
    for (Index i = 0; i < length(even); ++i) scaling.states[i] += even[i];
    factors.rescale(scaling.states, scaling.states, scaling.time);
    for (Complex& rate : rates) rate = scale_binary(rate, -scaling.time);
    for (double& scale : scales) scale = scale_binary(scale, -scaling.time);
    return closed;
}

/// The same for a pencil (M, E), where the matrix is (M - s E)^-1 E with the eigenvalues
/// 1 / (rate - s). `inverse` gets (M - s E)^-1.
Matrix inverted_loop(Factors& factors, std::vector<Complex>& rates, Matrix& inverse) {
    const BalancedPencil pencil(closed_loop(factors.a, factors.left, factors.right), factors.e,
                                rates);
    factors.rescale(pencil.units.rows, pencil.units.columns, 0);
    inverse = pencil.a;
    add_multiple(-pencil.regular_point(), pencil.e, inverse);
    if (!lapack::invert(inverse)) inverse(0, 0) = infinity;
    require_in_range(inverse, "the closed loop");
    for (Complex& rate : rates) rate = 1.0 / (rate - pencil.center - pencil.regular_point());
    return lapack::product(inverse, pencil.e);
}

double worst_shift(const Loop& loop, std::vector<InnerFactor> inner,
                   const std::vector<Complex>& poles, TimeBase time, const Interrupt& interrupt) {
    const Index n = loop.a.rows();
    if (poles.empty()) return 0;
    const Matrix typical{{time.rest() + (loop.e ? rate_of_pencil(loop.a, *loop.e, poles) : 0)}};
    std::vector<double> scales =
        distances_from(time.rest(), loop.e ? typical : loop.a, poles, interrupt);
    const Clusters clusters = find_clusters(poles, scales);
    Factors factors(loop, time.rest());
    factors.inner = std::move(inner);
    std::vector<Complex> values = poles;
    for (Complex& value : values) value -= time.rest();
    Matrix inverse;
    SchurForm<Complex> form =
        triangular_form(schur_form(loop.e ? inverted_loop(factors, values, inverse)
                                          : balanced_loop(factors, values, scales, interrupt),
                                   true));

    // A pencil's infinite poles share a label that no request has.
    const std::vector<Index> partner = match_poles(values, form.values, interrupt);
    std::vector<Index> labels(n, length(poles));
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
    const Matrix right = in_parts(bases.right);
    Matrix left = in_parts(bases.left);
    Matrix times_poles = loop.e ? right : Matrix();
    if (loop.e) left = lapack::product(inverse.view().transposed(), left);
    for (const Group group : groups) {
        if (!loop.e || group.label == length(poles)) continue;
        const auto own = [&](Matrix& m) {
            return Block(m).part(0, 2 * group.first, n, 2 * group.count);
        };
        multiply_entries(own(left), 1 / std::abs(values[group.label]));
        multiply_entries(own(times_poles), std::abs(poles[group.label] - time.rest()));
    }
    const Sensitivities found(factors, right, left, times_poles);
    std::vector<bool> imaginary(2 * n);
    for (Index j = 0; j < n; ++j) imaginary[(2 * j) + 1] = true;
    const std::vector<double> simple = found.simple_shifts(imaginary);

    double worst = 0;
    for (const Group group : groups) {
        if (group.label == length(poles)) continue;
        const auto column = [&](const Matrix& m, Index i, Index t) {
            return Complex(m(i, 2 * (group.first + t)), m(i, (2 * (group.first + t)) + 1));
        };
        const double shift =
            group.count == 1 ? simple[2 * group.first]
                             : found.shift(group.count, column) / static_cast<double>(group.count);
        worst = worse(worst, shift / scales[group.label]);
        if (interrupt) interrupt();
    }
    return worst;
}

}  // namespace

double fragility_of(const Loop& loop, const std::vector<Complex>& poles, TimeBase time,
                    const Interrupt& interrupt) {
    return worst_shift(loop, {}, poles, time, interrupt);
}

double fragility_of(const Problem& problem, MatrixView gain, const std::vector<Complex>& poles,
                    TimeBase time) {
    const Interrupt& interrupt = problem.options.interrupt;
    Loop loop{problem.a, Matrix(problem.b), Matrix(gain), problem.e()};
    if (!problem.c) return worst_shift(loop, {}, poles, time, interrupt);
    const Matrix c(*problem.c);
    const PlantView plant{loop.a, loop.left, c, problem.d};
    const Matrix direct = plant.without_feedthrough(gain);
    const Matrix driving = lapack::product(plant.b, direct);
    loop.right = lapack::product(direct, c);
    auto [before, after] = plant.around_gain(direct);
    std::vector<InnerFactor> inner{{Matrix(gain), std::move(before), std::move(after)},
                                   {c, driving, identity(plant.a.rows())}};
    if (plant.d.rows() > 0) inner.push_back({Matrix(plant.d), driving, loop.right});
    return worst_shift(loop, std::move(inner), poles, time, interrupt);
}

}  // namespace polewright::detail
