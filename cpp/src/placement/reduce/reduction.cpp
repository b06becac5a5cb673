#include "placement/reduce/reduction.hpp"

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/pencil.hpp"

namespace polewright::detail {

Matrix Reduction::lift(MatrixView gain, Index order) const {
    Matrix result = map ? map(gain) : Matrix(gain);
    if (left) result = scaling.undo_gain(lapack::product(result, *left));
    if (states) {
        const Matrix own = std::exchange(result, Matrix(gain.rows(), order));
        for (Index j = 0; j < own.cols(); ++j) {
            for (Index k = 0; k < own.rows(); ++k) result(k, (*states)[j]) = own(k, j);
        }
    }
    require_in_range(result, "the gain");
    return result;
}

Reduction part_on_states(MatrixView a, MatrixView b, std::vector<Index> states,
                         std::vector<Shift> shifts) {
    Reduction part;
    part.a = submatrix(a, states, states);
    part.b = submatrix(b, states, first_indices(b.cols()));
    part.shifts = std::move(shifts);
    part.states = std::move(states);
    return part;
}

Reduction projected_part(ProjectedPair pair, Scaling scaling, std::vector<Shift> shifts) {
    scale_shifts(shifts, -scaling.time);
    require_in_range(as_poles(shifts), "the gain");
    Reduction part;
    std::tie(part.a, part.b, part.left) =
        std::tuple(std::move(pair.a), std::move(pair.b), std::move(pair.left));
    part.shifts = std::move(shifts);
    part.scaling = std::move(scaling);
    return part;
}

Reduction controllable_part(MatrixView a, MatrixView b, const Decomposition& decomposition,
                            std::vector<Shift> shifts) {
    const MatrixView basis = part(decomposition.basis, 0, 0, a.rows(), decomposition.dimension());
    Reduction result =
        decomposition.is_structural()
            ? part_on_states(a, b, decomposition.reached, std::move(shifts))
            : projected_part({decomposition.a, decomposition.b, Matrix(basis.transposed())},
                             decomposition.scaling, std::move(shifts));
    result.indices = decomposition.indices();
    return result;
}

std::optional<int> orthonormalize_states(ProjectedPair& pair, MatrixView rows, double limit) {
    const Index k = rows.rows();
    Matrix reversed(
        MatrixView(&rows(k - 1, 0), rows.cols(), k, rows.col_stride(), -rows.row_stride()));
    const int exponent = normalize(reversed);
    const Matrix factor = lapack::orthonormalize(reversed);
    const Matrix back(MatrixView(&factor(k - 1, k - 1), k, k, -k, -1));
    Matrix forth = back;
    if (!lapack::invert(forth) || !(largest_entry(forth) * largest_entry(back) < limit)) return {};
    pair = {lapack::product(forth, lapack::product(pair.a, back)), lapack::product(forth, pair.b),
            lapack::product(forth, pair.left)};
    return exponent;
}

std::optional<Reduction> in_user_units(const Reduction& part) {
    const std::vector<int>& states = part.scaling.states;
    const std::vector<int>& inputs = part.scaling.inputs;
    const Index k = part.a.rows();
    if (k == 0 || inputs.empty()) return {};
    const auto [least, most] = std::minmax_element(states.begin(), states.end());
    const auto [weakest, strongest] = std::minmax_element(inputs.begin(), inputs.end());
    if (*least == *most && *weakest == *strongest) return {};

    ProjectedPair pair{part.a, part.b, part.left.value()};
    const Matrix columns =
        in_units(pair.left.view().transposed(), states, std::vector<int>(k, *least));
    if (!orthonormalize_states(pair, columns.view().transposed(), 0x1p200)) return {};
    Reduction result = part;
    std::tie(result.a, result.b, result.left) =
        std::tuple(std::move(pair.a), std::move(pair.b), std::move(pair.left));
    for (Index j = 0; j < length(inputs); ++j) {
        scale_binary(Block(result.b).part(0, j, k, 1), inputs[j] - *strongest);
        result.scaling.inputs[j] = *strongest;
    }
    return result;
}

Reduction standard_form(MatrixView a, MatrixView b, std::optional<MatrixView> e) {
    const Index n = a.rows();
    Matrix both = side_by_side(a, b);
    if (e) {
        const PencilUnits units({}, *e, 1);
        Matrix scaled = in_units(*e, units.rows, {});
        both = in_units(both, units.rows, {});
        if (!lapack::solve(scaled, both)) both(0, 0) = infinity;
        require_in_range(both, "A or B, over E,");
    }
    Reduction result;
    result.a = Matrix(part(both, 0, 0, n, n));
    result.b = Matrix(part(both, 0, n, n, b.cols()));
    return result;
}

Reduction loop_closed_by(const Matrix& start, const Problem& problem, const OwnUnits* units) {
    Reduction result;
    result.a = closed_loop(problem.a, problem.b, start);
    if (units != nullptr) result.a = units->of_a(result.a);
    result.b = units != nullptr ? units->of_b(problem.b) : Matrix(problem.b);
    result.map = [&start, units](MatrixView change) {
        Matrix gain = units != nullptr ? units->undo_gain(change) : Matrix(change);
        add_multiple(1, start, gain);
        return gain;
    };
    Problem& least = result.problem.emplace(problem);
    least.options.near_gain.reset();
    least.options.objective = Objective::gain;
    least.options.check = true;
    least.neighbour = nullptr;
    return result;
}

Reduction with_fewer_signals(const Problem& problem) {
    const auto span_of = [](Matrix tall) {
        if (tall.rows() <= tall.cols()) return identity(tall.rows());
        lapack::orthonormalize(tall);
        return tall;
    };
    const Matrix c(problem.c.value_or(MatrixView()));
    const Matrix inputs = span_of(Matrix(problem.b.transposed()));
    const Matrix outputs = span_of(c);
    const auto between = [](const Matrix& left, const Matrix& m, const Matrix& right) {
        return lapack::product(left.view().transposed(), lapack::product(m, right));
    };
    Reduction result;
    result.a = Matrix(problem.a);
    result.b = lapack::product(Matrix(problem.b), inputs);
    result.outputs = {
        lapack::product(outputs.view().transposed(), c),
        problem.d.rows() > 0 ? between(outputs, Matrix(problem.d), inputs) : Matrix()};
    const Matrix start = problem.options.near_gain.value_or(Matrix(inputs.rows(), outputs.rows()));
    const Matrix center = between(inputs, start, outputs);
    result.problem = problem;
    if (problem.options.near_gain) result.problem->options.near_gain = center;
    result.map = [=](MatrixView gain) {
        Matrix change(gain);
        add_multiple(-1, center, change);
        Matrix whole = start;
        lapack::multiply(1, lapack::product(inputs, change), outputs.view().transposed(), 1, whole);
        return whole;
    };
    return result;
}

}  // namespace polewright::detail
