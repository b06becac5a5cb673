// Both double the horizon: W(2 T) = W(T) + P W(T) P', where P carries a state over T.
#include "realization/horizon.hpp"

#include <array>

#include "core/rounding.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// P - I, which keeps the digits of modes that hardly move.
class Transition {
public:
    Transition(Wide change, bool precise, const Interrupt& interrupt)
        : change_(std::move(change)),
          precise_(precise),
          error_(unit() * norm_bound<double>(change_.high)),
          interrupt_(interrupt) {}

    Matrix carry(Matrix states) const {
        add_multiple(1, lapack::product(change_.high, states), states);
        require_in_range(states, "the Gramian");
        return states;
    }

    void square() {
        if (interrupt_) interrupt_();
        Matrix whole = change_.high;
        add_to_diagonal(whole, 1.0);
        const double size = norm_bound<double>(whole);
        // A squaring doubles the error until the mode has decayed. Its own rounding grows with the
        // square of the largest P so far.
        largest_ = std::max(largest_, size);
        error_ = (error_ * 2 * std::min(size, 1.0)) + (unit() * norm_bound<double>(change_.high));
        worst_ = std::max(worst_, error_);
        if (precise_) {
            change_ =
                plus_product(plus_multiple(change_, 1, change_), 1, change_, change_, interrupt_);
            return;
        }
        Matrix next = lapack::product(change_.high, change_.high);
        add_multiple(2, change_.high, next);
        change_ = Wide(std::move(next));
    }

    HorizonFactor with_errors(Matrix factor) const {
        return {std::move(factor), (worst_ + epsilon) * largest_ * largest_, worst_ / largest_};
    }

private:
    double unit() const { return precise_ ? epsilon * epsilon : epsilon; }

    Wide change_;
    bool precise_;
    double error_;
    double worst_ = 0;
    double largest_ = 1;
    const Interrupt& interrupt_;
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

/// exp(A) - I in double-double. The series is summed times 18!, which makes its coefficients exact.
Wide precise_change(const Wide& a, const Interrupt& interrupt) {
    Wide sum(Matrix(a.rows(), a.rows()));
    double coefficient = 1;
    for (int term = 18; term >= 1; --term) {
        sum.shift_diagonal(coefficient);
        sum = wide_product(sum, a, interrupt);
        coefficient *= term;
    }
    return divided_by(sum, Wide(Matrix{{coefficient}}));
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

HorizonFactor factor_over_time(Wide a, const Matrix& b, double time, bool precise,
                               const Interrupt& interrupt) {
    const Index n = a.rows();
    // The first step is short beside A, and enough steps follow for the factor to have full rank.
    const int size = normalize(a.high);
    scale_binary(a.low, -size);
    const double norm = std::max(frobenius_norm(a.high), 1.0);
    const int doublings = std::max(exponent_of(time) + size + exponent_of(norm) + 5,
                                   exponent_of(static_cast<double>(n)) + 1);
    a = plus_multiple(Wide(Matrix(n, n)), scale_binary(time, size - doublings), a);
    const Matrix inputs = triangular_factor(b);

    // Gauss and Legendre's rule with six points.
    constexpr std::array<double, 3> nodes{0.23861918608319690863, 0.66120938646626451366,
                                          0.93246951420315202781};
    constexpr std::array<double, 3> weights{0.46791393457269104739, 0.36076157304813860757,
                                            0.17132449237917034504};
    const double root = std::sqrt(time) * std::exp2(-0.5 * doublings);
    Matrix factor(n, 0);
    for (std::size_t k = 0; k < 2 * nodes.size(); ++k) {
        Matrix sample =
            change_under(a.high, (1 + (k % 2 == 0 ? nodes[k / 2] : -nodes[k / 2])) / 2, inputs);
        add_multiple(1, inputs, sample);
        multiply_entries(Block(sample), root * std::sqrt(weights[k / 2] / 2));
        factor = side_by_side(factor, sample);
    }
    Transition step(
        precise ? precise_change(a, interrupt) : Wide(change_under(a.high, 1, identity(n))),
        precise, interrupt);
    for (int k = 0; k < doublings; ++k) {
        if (k > 0) step.square();
        factor = triangular_factor(side_by_side(factor, step.carry(factor)));
    }
    return step.with_errors(std::move(factor));
}

HorizonFactor factor_over_steps(Wide change, const Matrix& b, double count, bool precise,
                                const Interrupt& interrupt) {
    Transition step(std::move(change), precise, interrupt);
    Matrix power = b;  // over 1, 2, 4, ... steps
    Matrix factor(b.rows(), 0);
    for (auto steps = static_cast<Index>(count); steps > 0; steps /= 2) {
        if (steps % 2 == 1) factor = triangular_factor(side_by_side(power, step.carry(factor)));
        if (steps == 1) break;
        power = triangular_factor(side_by_side(power, step.carry(power)));
        step.square();
    }
    return step.with_errors(std::move(factor));
}

}  // namespace polewright::detail
