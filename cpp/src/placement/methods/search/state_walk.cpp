#include "placement/methods/search/state_walk.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// What a unit in each entry of the user's gain is in the balanced one, to a common factor.
Matrix units_of_gain(const Scaling& scaling) {
    const std::vector<int>& inputs = scaling.inputs;
    const std::vector<int>& states = scaling.states;
    const int least = *std::min_element(inputs.begin(), inputs.end()) +
                      *std::min_element(states.begin(), states.end());
    Matrix units(length(inputs), length(states));
    for (Index j = 0; j < units.cols(); ++j) {
        for (Index k = 0; k < units.rows(); ++k)
            units(k, j) = scale_binary(1.0, std::min(inputs[k] + states[j] - least, 200));
    }
    return units;
}

}  // namespace

StateWalk::StateWalk(const Balanced& pair, const Interrupt& interrupt)
    : pair_(pair),
      equations_({pair.a, pair.b, identity(pair.a.rows()), {}}, roots_of(pair.shifts), interrupt),
      surface_(equations_, units_of_gain(pair.scaling), interrupt) {}

std::vector<Index> StateWalk::widths_at(MatrixView gain) const {
    return equations_.widths_at(pair_.scaling.apply_to_gain(gain));
}

std::vector<Index> StateWalk::widths_in(const JordanPlan& plan) const {
    std::vector<Index> widths;
    for (const Root& root : equations_.roots()) {
        const auto widest =
            std::find_if(plan.levels.begin(), plan.levels.end(),
                         [&](const Level& level) { return is_same_pole(level.pole, root.pole); });
        widths.push_back(widest == plan.levels.end() ? 1 : widest->width);
    }
    return widths;
}

std::optional<Proposal> StateWalk::reach_from(MatrixView balanced, double contraction) {
    const std::optional<Matrix> gain = surface_.reach(balanced, contraction);
    if (!gain) return {};
    return pair_.propose(*gain, Method::robust, Objective::gain, true);
}

std::optional<Proposal> StateWalk::reach(MatrixView start, const std::vector<Index>& widths,
                                         double contraction) {
    equations_.set_widths(widths);
    return reach_from(pair_.scaling.apply_to_gain(start), contraction);
}

std::optional<Proposal> StateWalk::reach_from_zero() {
    Matrix gain(pair_.b.cols(), pair_.a.rows());
    surface_.allow(20);
    if (!surface_.follow_homotopy(gain)) return {};
    surface_.allow(20);
    return reach_from(gain);
}

/// The inputs first cancel as much of the change as they readily can.
std::optional<Proposal> StateWalk::follow(MatrixView start, Matrix change,
                                          const std::vector<Index>& widths) {
    equations_.set_widths(widths);
    const Scaling& scaling = pair_.scaling;
    Matrix gain = scaling.apply_to_gain(start);
    change = in_units(change, scaling.states, scaling.states);
    scale_binary(change, -scaling.time);
    const MatrixView across = pair_.b.view().transposed();
    Matrix gram = lapack::product(across, pair_.b);
    add_to_diagonal(gram, costly_link * costly_link);
    Matrix cancelling = lapack::product(across, change);
    if (!lapack::solve_positive_definite(gram, cancelling)) return {};
    add_multiple(1, cancelling, gain);
    return reach_from(gain);
}

Proposal StateWalk::shrink(MatrixView gain) {
    equations_.set_widths(widths_at(gain));
    // A step costs a few factorizations of n^3 m operations.
    const Index n = gain.cols();
    surface_.allow(std::clamp<Index>(2'000'000 / (n * n * n * gain.rows()), 12, 600));
    const Matrix least =
        surface_.approach(pair_.scaling.apply_to_gain(gain), Matrix(gain.rows(), n), 1e-7, 1e-6);
    return pair_.propose(least, Method::robust, Objective::gain, true);
}

}  // namespace polewright::detail
