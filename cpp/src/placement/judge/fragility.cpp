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

    Factors(const Loop& loop, double rest) : a(loop.a), left(loop.left), right(loop.right) {
        add_to_diagonal(a, -rest);
    }

    /// Into the units of `scaling`, with each column of `left` of unit size.
    void rescale(const Scaling& scaling) {
        const std::vector<int>& states = scaling.states;
        for (InnerFactor& factor : inner) {
            const int size = normalize(factor.entries) - scaling.time;
            factor.before =
                in_units(factor.before, states, std::vector<int>(factor.before.cols(), size));
            factor.after = in_units(factor.after, {}, states);
        }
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
    Sensitivities(const Factors& loop, const Matrix& right, const Matrix& left)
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

double worst_shift(const Loop& loop, std::vector<InnerFactor> inner,
                   const std::vector<Complex>& poles, TimeBase time, const Interrupt& interrupt) {
    const Index n = length(poles);
    if (n == 0) return 0;
    const std::vector<double> scales = distances_from(time.rest(), loop.a, poles, interrupt);
    const Clusters clusters = find_clusters(poles, scales);
    Factors factors(loop, time.rest());
    factors.inner = std::move(inner);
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

}  // namespace

double fragility_of(const Loop& loop, const std::vector<Complex>& poles, TimeBase time,
                    const Interrupt& interrupt) {
    return worst_shift(loop, {}, poles, time, interrupt);
}

double fragility_of(const PlantView& plant, MatrixView gain, const std::vector<Complex>& poles,
                    TimeBase time, const Interrupt& interrupt) {
    const Matrix direct = plant.without_feedthrough(gain);
    const Matrix driving = lapack::product(plant.b, direct);
    const Matrix on_states = lapack::product(direct, plant.c);
    auto [before, after] = plant.around_gain(direct);
    std::vector<InnerFactor> inner{{Matrix(gain), std::move(before), std::move(after)},
                                   {Matrix(plant.c), driving, identity(plant.a.rows())}};
    if (plant.d.rows() > 0) inner.push_back({Matrix(plant.d), driving, on_states});
    return worst_shift({plant.a, plant.b, on_states}, std::move(inner), poles, time, interrupt);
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
        Sensitivities(factors, intended.vectors, left).simple_shifts(imaginary);

    // The inverse of a pair's real form holds twice the parts of its left eigenvector.
    double worst = 0;
    for (Index j = 0; j < n; ++j)
        worst = worse(worst, shifts[j] / scales[j] / (poles[j].imag() == 0 ? 1 : 2));
    // Unbalanced squares can leave the range of a double.
    return worst > 0 && worst < infinity ? std::optional(worst) : std::nullopt;
}

}  // namespace polewright::detail
