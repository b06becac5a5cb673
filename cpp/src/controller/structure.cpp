#include "controller/structure.hpp"

#include "controller/algebra.hpp"
#include "core/text.hpp"

namespace polewright::detail {
namespace {

/// The search keeps a matrix of its unknowns' size for each step.
constexpr Index largest_tuned_order = 50;

Matrix block_diagonal(const Matrix& first, const Matrix& second) {
    return stacked(side_by_side(first, Matrix(first.rows(), second.cols())),
                   side_by_side(Matrix(second.rows(), first.cols()), second));
}

}  // namespace

ControllerStructure::ControllerStructure(Index inputs, Index outputs, const TuningOptions& options)
    : inputs_(inputs),
      outputs_(outputs),
      form_(options.form),
      step_(options.dt.value_or(1)),
      rest_(options.dt ? 1 : 0) {
    if (options.order < 0 || options.order > largest_tuned_order)
        throw InputError("order must be from 0 to " + std::to_string(largest_tuned_order) +
                         ", but is " + std::to_string(options.order));
    const bool is_general = form_ == TunedForm::general;
    if (!is_general && options.order != 0)
        throw InputError("order has no effect with a form, which has its own");
    if (!is_general && outputs > inputs) {
        throw NoSolutionError("the form has an integrator for each of " +
                              counted(outputs, "output") + ", which only " +
                              counted(inputs, "input") + " cannot all bring to rest");
    }
    const Index filtered = form_ == TunedForm::pid ? outputs : 0;
    fed_ = is_general ? Matrix(options.order, outputs)
                      : stacked(identity(outputs), selector(0, filtered, outputs));
    const Index free = is_general ? options.order : filtered;
    driven_ = transpose(selector(order() - free, free, order()));
    pattern_ = Matrix(inputs + free, outputs + order());
    for (Index j = 0; j < pattern_.cols(); ++j) {
        for (Index i = 0; i < pattern_.rows(); ++i)
            pattern_(i, j) = is_general || i < inputs || j == (2 * outputs) + i - inputs ? 1 : 0;
    }
}

Index ControllerStructure::parameters() const {
    const Index entries =
        std::count(pattern_.data(), pattern_.data() + (pattern_.rows() * pattern_.cols()), 1.0);
    // A change of the states' basis changes nothing.
    return entries - (form_ == TunedForm::general ? order() * order() : 0);
}

PlantSet::Member ControllerStructure::around(const StateSpace& plant) const {
    const Index n = plant.a.rows();
    PlantSet::Member whole{block_diagonal(plant.a, rest_ * identity(order())),
                           block_diagonal(plant.b, step_ * driven_),
                           block_diagonal(plant.c, identity(order())),
                           block_diagonal(plant.d, Matrix(order(), driven_.cols()))};
    copy(step_ * (fed_ * plant.c), Block(whole.a).part(n, 0, order(), n));
    copy(step_ * (fed_ * plant.d), Block(whole.b).part(n, 0, order(), inputs_));
    return whole;
}

PlantSet::Member ControllerStructure::filters() const {
    return {rest_ * identity(outputs_), step_ * selector(inputs_, outputs_, pattern_.rows()),
            transpose(selector(2 * outputs_, outputs_, pattern_.cols()))};
}

/// For r - y in place of y, the states change their sign.
StateSpace ControllerStructure::controller(MatrixView gain) const {
    const Matrix top(part(gain, 0, 0, inputs_, gain.cols()));
    const Matrix rates = driven_ * Matrix(part(gain, inputs_, 0, driven_.cols(), gain.cols()));
    return {plus_identity(-step_ * columns_of(rates, outputs_, order()), rest_),
            step_ * (fed_ - columns_of(rates, 0, outputs_)), columns_of(top, outputs_, order()),
            columns_of(top, 0, outputs_)};
}

/// A filter's term g / (s + n) is g / n - (g / n^2) s / (s / n + 1).
std::optional<PidGains> ControllerStructure::pid(MatrixView gain) const {
    if (form_ == TunedForm::general) return {};
    PidGains gains{Matrix(part(gain, 0, 0, inputs_, outputs_)),
                   Matrix(part(gain, 0, outputs_, inputs_, outputs_)), Matrix(inputs_, outputs_),
                   Matrix(outputs_, 1)};
    for (Index j = 0; j < driven_.cols(); ++j) {
        const double time = gains.tf(j, 0) = 1 / gain(inputs_ + j, (2 * outputs_) + j);
        for (Index i = 0; i < inputs_; ++i) {
            gains.kp(i, j) += gain(i, (2 * outputs_) + j) * time;
            gains.kd(i, j) = -gain(i, (2 * outputs_) + j) * time * time;
        }
    }
    return gains;
}

}  // namespace polewright::detail
