#include "placement/methods/multi/balanced.hpp"

#include "controllability/decomposition.hpp"
#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {

Balanced::Balanced(MatrixView user_a, MatrixView user_b, std::vector<Shift> request,
                   const PlaceOptions& options, Balancing balancing)
    : a(user_a), b(user_b), shifts(std::move(request)) {
    std::vector<Complex> poles = as_poles(shifts);
    center = remove_center(a, shifts, poles);
    scaling = balance(a, b, poles, options.interrupt, balancing);
    int strongest = absent;
    for (Index k = 0; k < b.cols(); ++k) {
        if (largest_entry(part(b, 0, k, b.rows(), 1)) > 0)
            strongest = std::max(strongest, scaling.inputs[k]);
    }
    for (Index k = 0; balancing == Balancing::none && strongest != absent && k < b.cols(); ++k) {
        scale_binary(Block(b).part(0, k, b.rows(), 1), scaling.inputs[k] - strongest);
        scaling.inputs[k] = strongest;
    }
    norm = frobenius_norm(a);
    norm *= make_room_for_poles(a, shifts, scaling);
    Matrix scratch = b;
    Matrix right;
    const std::vector<double> values = lapack::singular_values(scratch, nullptr, &right);
    const double threshold = options.tol.value_or(default_tolerance(a.rows())) * frobenius_norm(b);
    const Index rank =
        std::count_if(values.begin(), values.end(), [&](double x) { return x > threshold; });
    // Independent inputs stay as they are, which costs no rounding.
    combinations = rank == b.cols() ? identity(rank)
                                    : Matrix(part(right.view().transposed(), 0, 0, b.cols(), rank));
    combined = lapack::product(b, combinations);
}

Shift Balanced::shift_of(Shift pole) const {
    std::vector<Shift> one{{pole.real - center, pole.imag}};
    scale_shifts(one, -scaling.time);
    return one[0];
}

void Balanced::share_for_least_gain() {
    if (rank() == b.cols()) return;
    // With V the combinations and U the units, the shares are U^2 V (V' U^2 V)^-1.
    const int most = *std::max_element(scaling.inputs.begin(), scaling.inputs.end());
    Matrix weighted = combinations;
    for (Index k = 0; k < b.cols(); ++k)
        scale_binary(Block(weighted).part(k, 0, 1, rank()),
                     2 * std::max(scaling.inputs[k] - most, -20));
    Matrix gram = lapack::product(combinations.view().transposed(), weighted);
    if (!lapack::invert(gram)) return;
    Matrix shares = lapack::product(weighted, gram);
    Matrix excess = lapack::product(combinations.view().transposed(), shares);
    add_to_diagonal(excess, -1.0);
    lapack::multiply(-1, combinations, excess, 1, shares);
    combinations = std::move(shares);
    combined = lapack::product(b, combinations);
}

Matrix Balanced::in_user_inputs(Matrix m) const {
    const int least = *std::min_element(scaling.inputs.begin(), scaling.inputs.end());
    for (Index k = 0; k < m.rows(); ++k)
        scale_binary(Block(m).part(k, 0, 1, m.cols()), least - scaling.inputs[k]);
    return m;
}

Metric Balanced::user_metric() const {
    Metric metric{identity(a.rows()), in_user_inputs(combinations)};
    const int top = *std::max_element(scaling.states.begin(), scaling.states.end());
    for (Index i = 0; i < a.rows(); ++i)
        metric.states(i, i) = std::ldexp(1.0, std::max(scaling.states[i] - top, -100));
    return metric;
}

Proposal Balanced::propose(MatrixView gain, Method method, Objective objective,
                           bool doubtful) const {
    Proposal proposal;
    proposal.placement.gain = scaling.undo_gain(gain);
    require_in_range(proposal.placement.gain, "the gain");
    proposal.placement.method = method;
    proposal.placement.objective = objective;
    proposal.placement.precision = Precision::double_precision;
    proposal.doubtful = doubtful;
    return proposal;
}

}  // namespace polewright::detail
