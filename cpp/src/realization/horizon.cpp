// Both double the horizon: W(2 T) = W(T) + P W(T) P', where P carries a state over T.
#include "realization/horizon.hpp"

#include <array>

#include "core/entries.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// P - I, which keeps the digits of modes that hardly move.
class Transition {
public:
    explicit Transition(Matrix change) : change_(std::move(change)) {}

    Matrix carry(Matrix states) const {
        add_multiple(1, lapack::product(change_, states), states);
        require_in_range(states, "the Gramian");
        return states;
    }

    void square() {
        Matrix next = lapack::product(change_, change_);
        add_multiple(2, change_, next);
        change_ = std::move(next);
    }

private:
    Matrix change_;
};

/// (exp(A) - I) X, by Taylor's series, for a small A.
Matrix change_under(const Matrix& a, double share, const Matrix& x) {
    Matrix sum(x.rows(), x.cols());
    for (int term = 12; term >= 1; --term) {
        add_multiple(1, x, sum);
        sum = lapack::product(a, sum);
        multiply_entries(Block(sum), share / term);
    }
    return sum;
}

}  // namespace

Matrix triangular_factor(MatrixView f) {
    Matrix rows(f.transposed());
    const int exponent = normalize(rows);
    const Index count = std::min(f.rows(), f.cols());
    std::vector<double> tau(count);
    lapack::factor_qr(rows, tau.data());
    Matrix factor(f.rows(), count);
    for (Index j = 0; j < count; ++j) {
        for (Index i = j; i < f.rows(); ++i)
            factor(i, j) = scale_binary(rows(j, j) < 0 ? -rows(j, i) : rows(j, i), exponent);
    }
    require_in_range(factor, "the Gramian");
    return factor;
}

Matrix factor_over_time(Matrix a, const Matrix& b, double time, const Interrupt& interrupt) {
    const Index n = a.rows();
    // The first step is short beside A, and enough steps follow for the factor to have full rank.
    const int size = normalize(a);
    const double norm = std::max(frobenius_norm(a), 1.0);
    const int doublings = std::max(exponent_of(time) + size + exponent_of(norm) + 5,
                                   exponent_of(static_cast<double>(n)) + 1);
    multiply_entries(Block(a), scale_binary(time, size - doublings));

    // Gauss and Legendre's rule with six points.
    constexpr std::array<double, 3> nodes{0.23861918608319690863, 0.66120938646626451366,
                                          0.93246951420315202781};
    constexpr std::array<double, 3> weights{0.46791393457269104739, 0.36076157304813860757,
                                            0.17132449237917034504};
    const double root = std::sqrt(time) * std::exp2(-0.5 * doublings);
    Matrix factor(n, 0);
    for (std::size_t k = 0; k < 2 * nodes.size(); ++k) {
        Matrix sample = change_under(a, (1 + (k % 2 == 0 ? nodes[k / 2] : -nodes[k / 2])) / 2, b);
        add_multiple(1, b, sample);
        multiply_entries(Block(sample), root * std::sqrt(weights[k / 2] / 2));
        factor = side_by_side(factor, sample);
    }
    Transition step(change_under(a, 1, identity(n)));
    for (int k = 0; k < doublings; ++k) {
        if (interrupt) interrupt();
        if (k > 0) step.square();
        factor = triangular_factor(side_by_side(factor, step.carry(factor)));
    }
    return factor;
}

Matrix factor_over_steps(const Matrix& a, const Matrix& b, Index steps,
                         const Interrupt& interrupt) {
    Matrix change = a;
    add_to_diagonal(change, -1.0);
    Transition step(std::move(change));
    Matrix power = b;  // over 1, 2, 4, ... steps
    Matrix factor(a.rows(), 0);
    for (; steps > 0; steps /= 2) {
        if (interrupt) interrupt();
        if (steps % 2 == 1) factor = triangular_factor(side_by_side(power, step.carry(factor)));
        if (steps == 1) break;
        power = triangular_factor(side_by_side(power, step.carry(power)));
        step.square();
    }
    return factor;
}

}  // namespace polewright::detail
