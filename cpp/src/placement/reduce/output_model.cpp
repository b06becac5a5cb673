#include "placement/reduce/output_model.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Under a random gain the poles that can move are simple, so some entry of the gain moves each to
/// first order. A pole is therefore fixed if it is hidden for every input with its own outputs.
FixedModes find_fixed_modes(const PlantView& given, const MinimalPart& minimal,
                            const OutputPlant& plant, const Interrupt& interrupt) {
    FixedModes modes{minimal.uncontrollable, minimal.unobservable, {}};
    const Matrix& freedom = plant.freedom();
    if (plant.free_entries() == freedom.rows() * freedom.cols() && plant.free_entries() > 0)
        return modes;
    const Matrix direct = given.without_feedthrough(plant.to_user(plant.random_gain(0, 0.5)));
    const Matrix closed = given.closed_by(direct);
    const auto [left, right] = given.around_gain(direct);
    if (largest_entry(side_by_side(closed, left)) == infinity || largest_entry(right) == infinity)
        return modes;

    Matrix own(plant.view().a);
    const double rounding = 1e-6 * frobenius_norm(own);
    std::vector<Complex> fixed = lapack::eigenvalues(own);
    for (Complex& pole : fixed) pole = plant.to_user(without_rounding(pole, 1e-8 * rounding));
    const auto agree = [&](Complex x, Complex y) {
        return plant.from_user_rate(rough_size(x - y)) <= rounding;
    };
    const std::vector<Index> states = first_indices(closed.rows());
    for (Index i = 0; i < freedom.rows() && !fixed.empty(); ++i) {
        std::vector<Index> outputs;
        for (Index j = 0; j < freedom.cols(); ++j) {
            if (freedom(i, j) != 0) outputs.push_back(j);
        }
        if (outputs.empty()) continue;
        const std::vector<Complex> hidden =
            minimal_part(closed, submatrix(left, states, {i}), submatrix(right, outputs, states),
                         minimal.tol, interrupt)
                .hidden_poles();
        const std::vector<Complex> always = minimal.hidden_poles();
        std::vector<Complex> more;
        if (hidden.size() > always.size()) more = without_nearest(hidden, always);
        fixed = take_shared(fixed, more, agree);
    }
    modes.by_pattern = std::move(fixed);
    return modes;
}

Matrix all_free(Index rows, Index cols) {
    Matrix pattern(rows, cols);
    std::fill_n(pattern.data(), rows * cols, 1.0);
    return pattern;
}

std::vector<Complex> or_own(const std::vector<Complex>& poles, Matrix a) {
    return poles.empty() ? lapack::eigenvalues(a) : poles;
}

/// Empty unless C has full column rank, in units where its rows and columns are alike.
std::optional<Matrix> left_inverse(const Matrix& c) {
    const Index n = c.cols();
    if (c.rows() < n || n == 0) return {};
    Matrix scaled = c;
    std::vector<int> rows(c.rows());
    std::vector<int> columns(n);
    for (Index j = 0; j < n; ++j) columns[j] = normalize(Block(scaled).part(0, j, c.rows(), 1));
    for (Index i = 0; i < c.rows(); ++i) rows[i] = -normalize(Block(scaled).part(i, 0, 1, n));
    Matrix left;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scaled, &left, &right);
    if (!(values.back() > default_tolerance(n) * values.front())) return {};
    for (Index j = 0; j < n; ++j)
        multiply_entries(Block(left).part(0, j, c.rows(), 1), 1 / values[j]);
    return in_units(lapack::product(left, right).view().transposed(), columns, rows);
}

}  // namespace

std::vector<Complex> FixedModes::all() const {
    return joined(joined(uncontrollable, unobservable), by_pattern);
}

FixedModes FixedModes::without(const std::vector<Complex>& excused) const {
    FixedModes rest = *this;
    std::vector<Complex> left = excused;
    for (std::vector<Complex>* kind : {&rest.uncontrollable, &rest.unobservable, &rest.by_pattern})
        take_shared(*kind, left, std::equal_to<>());
    return rest;
}

std::vector<Complex> FixedModes::take_from(std::vector<Complex>& request,
                                           const PoleTolerance& tolerance) const {
    const std::vector<Complex> fixed = all();
    // Rounding scatters the copies of a defective pole, but not their mean.
    const auto agree = [&](Complex pole, Complex asked) {
        const double reach = 3 * std::abs(pole - asked);
        Complex sum = 0;
        double count = 0;
        for (const Complex other : fixed) {
            if (std::abs(other - pole) > reach) continue;
            sum += other - asked;
            ++count;
        }
        return tolerance.agree(pole, asked) || (count > 1 && std::abs(sum) <= 1e-4 * reach);
    };
    std::vector<Complex> rest = fixed;
    return take_shared(rest, request, agree);
}

OutputModel::OutputModel(const Problem& problem)
    : a(problem.a),
      b(problem.b),
      c(problem.c ? Matrix(*problem.c) : identity(a.rows())),
      d(problem.d),
      pattern(problem.options.pattern.value_or(all_free(problem.b.cols(), c.rows()))),
      center(problem.options.near_gain.value_or(Matrix(problem.b.cols(), c.rows()))),
      minimal(minimal_part(a, b, c, problem.options.tol, problem.options.interrupt)),
      plant(minimal, d, pattern, or_own(problem.poles, minimal.a), problem.options.interrupt),
      fixed(find_fixed_modes(given(), minimal, plant, problem.options.interrupt)),
      reader(problem.options.pattern ? std::nullopt : left_inverse(c)) {
    for (Index e = 0; e < center.rows() * center.cols(); ++e) {
        if (pattern.data()[e] == 0) center.data()[e] = 0;
    }
}

Matrix OutputModel::lift(MatrixView gain) const {
    Matrix result = plant.to_user(gain);
    for (Index e = 0; e < gain.rows() * gain.cols(); ++e) {
        if (plant.freedom().data()[e] == 0) result.data()[e] = center.data()[e];
    }
    return result;
}

Reduction OutputModel::with_states(const Problem& problem, std::vector<Complex> poles) const {
    Reduction result = standard_form(a, b, {});
    Problem& states = result.problem.emplace(a, b, std::move(poles), problem.options);
    if (states.options.near_gain)
        states.options.near_gain = lapack::product(given().without_feedthrough(center), c);
    result.map = [given = given(), inverse = reader.value_or(Matrix())](MatrixView gain) {
        // With one step of refinement.
        Matrix direct = lapack::product(gain, inverse);
        lapack::multiply(1, closed_loop(gain, direct, given.c), inverse, 1, direct);
        return given.with_feedthrough(direct);
    };
    return result;
}

}  // namespace polewright::detail
