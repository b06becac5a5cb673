#include "placement/problem/part.hpp"

#include "core/validate.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

Matrix Part::lift(MatrixView gain, Index order) const {
    Matrix result(gain.rows(), order);
    if (is_projected()) {
        result = scaling.undo_gain(lapack::product(gain, *left));
    } else {
        for (Index j = 0; j < length(states); ++j) {
            for (Index k = 0; k < gain.rows(); ++k) result(k, states[j]) = gain(k, j);
        }
    }
    require_in_range(result, "the gain");
    return result;
}

Part part_on_states(MatrixView a, MatrixView b, std::vector<Index> states,
                    std::vector<Shift> shifts) {
    Part part;
    part.a = submatrix(a, states, states);
    part.b = submatrix(b, states, first_indices(b.cols()));
    part.shifts = std::move(shifts);
    part.states = std::move(states);
    return part;
}

Part projected_part(Matrix a, Matrix b, Matrix left, Scaling scaling, std::vector<Shift> shifts) {
    scale_shifts(shifts, -scaling.time);
    require_in_range(as_poles(shifts), "the gain");
    return {std::move(a), std::move(b),    std::move(shifts), {},
            {},           std::move(left), std::move(scaling)};
}

Part movable_part(MatrixView a, MatrixView b, const Decomposition& verdict,
                  std::vector<Shift> shifts) {
    const MatrixView basis = part(verdict.basis, 0, 0, a.rows(), verdict.dimension());
    Part result = verdict.is_structural()
                      ? part_on_states(a, b, verdict.reached, std::move(shifts))
                      : projected_part(verdict.a, verdict.b, Matrix(basis.transposed()),
                                       verdict.scaling, std::move(shifts));
    result.indices = verdict.indices();
    return result;
}

std::optional<Part> in_user_units(const Part& part) {
    const std::vector<int>& states = part.scaling.states;
    const std::vector<int>& inputs = part.scaling.inputs;
    const Index k = part.a.rows();
    if (k == 0 || inputs.empty()) return {};
    const auto [least, most] = std::minmax_element(states.begin(), states.end());
    const auto [weakest, strongest] = std::minmax_element(inputs.begin(), inputs.end());
    if (*least == *most && *weakest == *strongest) return {};

    // With (left D^-1)' = Q R, the new states are R^-T times the old.
    Matrix factored(part.left->view().transposed());
    for (Index i = 0; i < factored.rows(); ++i)
        scale_binary(Block(factored).part(i, 0, 1, k), *least - states[i]);
    normalize(factored);
    std::vector<double> tau(k);
    lapack::factor_qr(factored, tau.data());
    Matrix back(k, k);
    for (Index j = 0; j < k; ++j) {
        for (Index i = j; i < k; ++i) back(i, j) = factored(j, i);
    }
    Matrix forth = back;
    if (!lapack::invert(forth) || largest_entry(forth) > 0x1p200) return {};

    Part result = part;
    result.a = lapack::product(forth, lapack::product(part.a, back));
    result.b = lapack::product(forth, part.b);
    result.left = lapack::product(forth, *part.left);
    for (Index j = 0; j < length(inputs); ++j) {
        scale_binary(Block(result.b).part(0, j, k, 1), inputs[j] - *strongest);
        result.scaling.inputs[j] = *strongest;
    }
    return result;
}

}  // namespace polewright::detail
