// Gramians and Hankel singular values, from factors.
#include "controllability/uncertainty.hpp"
#include "core/arithmetic.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "equations/hammarling.hpp"
#include "lapack/lapack.hpp"
#include "polewright/realization.hpp"
#include "realization/horizon.hpp"
#include "reduction/units.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Units in which the couplings of A are not inflated.
std::vector<int> units_for(MatrixView a, const Interrupt& interrupt) {
    Matrix rest(a);
    add_to_diagonal(rest, -dominant_diagonal(a));
    return balancing_units(rest, interrupt);
}

/// J M' J for the J that reverses the states, which keeps M upper triangular.
Matrix mirrored(MatrixView m) {
    Matrix result(m.transposed());
    std::reverse(result.data(), result.data() + (m.rows() * m.cols()));
    return result;
}

Matrix upside_down(Matrix m) {
    for (Index j = 0; j < m.cols() && m.rows() > 0; ++j)
        std::reverse(&m(0, j), &m(0, j) + m.rows());
    return m;
}

/// A matrix times 2^exponent, which might not fit in one.
struct Scaled {
    Matrix matrix;
    int exponent = 0;
};

/// A stable A in Schur form. In discrete time it is taken on to the continuous plant with the same
/// Gramians, by Cayley's transform.
class StableForm {
public:
    StableForm(MatrixView a, bool discrete, const char* remedy, const Interrupt& interrupt)
        : units_(units_for(a, interrupt)),
          s_(in_units(a, units_, units_)),
          z_(a.rows(), a.rows()),
          interrupt_(interrupt) {
        const Index n = a.rows();
        require_in_range(s_, "A, once balanced,");
        // -A has the same Gramians, and the transform suffers only from poles near -1.
        double trace = 0;
        for (Index i = 0; i < n; ++i) trace += s_(i, i) / static_cast<double>(n);
        const double sign = discrete && trace < 0 ? -1 : 1;
        multiply_entries(Block(s_), sign);
        if (discrete) add_to_diagonal(s_, -1.0);
        const double largest = largest_entry(s_);
        time_ = largest == 0 ? 0 : 2 * (exponent_of(largest) / 2);
        scale_binary(s_, -time_);
        const double size = frobenius_norm(s_);
        std::vector<Complex> poles = lapack::schur(s_, z_);
        const bool is_exact = std::count(z_.data(), z_.data() + (n * n), 0.0) == n * (n - 1);
        require_stable(poles, discrete, sign, is_exact ? 0 : epsilon * size, remedy);
        if (!discrete) return;
        inverse_ = s_;
        scale_binary(inverse_, time_);
        add_to_diagonal(inverse_, 2.0);
        if (!lapack::invert(inverse_)) inverse_(0, 0) = infinity;
        require_in_range(inverse_, "the Gramian");
        s_ = lapack::product(inverse_, s_);
        multiply_entries(Block(inverse_), std::sqrt(2.0));
    }

    const std::string& warning() const { return warning_; }
    const std::vector<int>& units() const { return units_; }
    const Matrix& basis() const { return z_; }

    /// Of the Gramian for B, or with `is_dual` for C', in the Schur basis.
    Scaled factor(MatrixView given, bool is_dual) const {
        Matrix b(given);
        const std::vector<int> none(b.cols());
        const int sign = is_dual ? 1 : -1;
        const int size = std::max(exponent_in_units(b, units_, sign, none, 0), -5000);
        change_entry_units(b, units_, sign, none, 0, -size);
        b = lapack::product(z_.view().transposed(), b.cols() > b.rows() ? triangular_factor(b) : b);
        if (inverse_.rows() > 0)
            b = lapack::product(is_dual ? inverse_.view().transposed() : inverse_.view(), b);
        Matrix u = is_dual ? upside_down(hammarling_factor(mirrored(s_), upside_down(std::move(b)),
                                                           interrupt_))
                           : hammarling_factor(s_, std::move(b), interrupt_);
        require_in_range(u, "the Gramian");
        const int exponent = size - (time_ / 2) + normalize(u);
        return {std::move(u), exponent};
    }

private:
    /// `poles` are of `s_`, and may be off by `rounding`.
    void require_stable(const std::vector<Complex>& poles, bool discrete, double sign,
                        double rounding, const char* remedy) {
        double least = infinity;
        Complex worst;
        for (const Complex pole : poles) {
            const Complex rate = scale_binary(pole, time_);
            const double depth = discrete
                                     ? scale_binary(-rate.real() - (std::norm(rate) / 2), -time_)
                                     : -pole.real();
            if (depth >= least) continue;
            least = depth;
            worst = sign *
                    (without_dust(rate, scale_binary(4 * rounding, time_)) + (discrete ? 1.0 : 0));
        }
        require_in_range(std::vector{worst}, "a pole of A");
        const std::string where =
            std::string(discrete ? "inside the unit circle" : "left of the imaginary axis");
        if (!(least > 4 * rounding)) {
            throw NoSolutionError("A has the pole " + to_text(worst, discrete ? 9 : 6) +
                                  ", which is not " + where +
                                  (least > 0 ? " by more than rounding" : "") +
                                  ", so the Gramian is infinite" + remedy);
        }
        if (least < 1e7 * rounding) {
            warning_ = "the pole " + to_text(worst, 13) + " is " + where +
                       " by so little that the result may be off by " + percent(rounding / least);
        }
    }

    std::vector<int> units_;
    Matrix s_;
    Matrix z_;
    /// In discrete time, sqrt(2) (A + I)^-1.
    Matrix inverse_;
    int time_ = 0;
    std::string warning_;
    const Interrupt& interrupt_;
};

Matrix factor_to_horizon(MatrixView a, MatrixView b, const std::vector<int>& units,
                         const GramianOptions& options) {
    const double horizon = options.horizon.value_or(0);
    const Matrix balanced = in_units(a, units, units);
    const Matrix inputs = in_units(b, units, {});
    require_in_range(side_by_side(balanced, inputs), "the Gramian");
    if (horizon == 0 || a.rows() == 0) return Matrix(a.rows(), 0);
    return options.discrete
               ? factor_over_steps(balanced, inputs, static_cast<Index>(horizon), options.interrupt)
               : factor_over_time(balanced, triangular_factor(inputs), horizon, options.interrupt);
}

}  // namespace

Gramian gramian(MatrixView a, MatrixView b, const GramianOptions& options) {
    const DefaultArithmetic arithmetic;
    require_pair(a, b);
    const Index n = a.rows();
    Gramian result{Matrix(), {}};
    std::vector<int> units;
    Matrix factor;
    if (const std::optional<double> horizon = options.horizon) {
        const bool is_count = *horizon == std::floor(*horizon) && *horizon < 0x1p62;
        if (!(*horizon >= 0 && *horizon < infinity) || (options.discrete && !is_count)) {
            throw InputError(std::string("horizon must be ") +
                             (options.discrete ? "a whole number of steps" : "a finite time") +
                             " that is not negative, but is " + to_text(*horizon));
        }
        units = units_for(a, options.interrupt);
        factor = factor_to_horizon(a, b, units, options);
    } else {
        const StableForm form(a, options.discrete, "; give a horizon", options.interrupt);
        const Scaled found = form.factor(b, false);
        factor = lapack::product(form.basis(), found.matrix);
        units = form.units();
        for (int& unit : units) unit += found.exponent;
        result.warning = form.warning();
    }
    if (options.factor) factor = triangular_factor(factor);
    for (int& unit : units) unit = -unit;
    factor = in_units(factor, units, {});
    require_in_range(factor, "the Gramian");
    result.matrix = options.factor ? side_by_side(factor, Matrix(n, n - factor.cols()))
                                   : lapack::product(factor, factor.view().transposed());
    require_in_range(result.matrix, "the Gramian");
    if (!options.factor) keep_hermitian_part<double>(result.matrix);
    return result;
}

HankelValues hankel_singular_values(MatrixView a, MatrixView b, MatrixView c, bool discrete,
                                    const Interrupt& interrupt) {
    const DefaultArithmetic arithmetic;
    require_system(a, b, c);
    const StableForm form(a, discrete, "", interrupt);
    const Scaled reached = form.factor(b, false);
    const Scaled seen = form.factor(c.transposed(), true);
    Matrix hankel = lapack::product(seen.matrix.view().transposed(), reached.matrix);
    HankelValues result{lapack::singular_values(hankel), form.warning()};
    for (double& value : result.values)
        value = scale_binary(value, reached.exponent + seen.exponent);
    require_in_range(MatrixView::column_major(result.values.data(), a.rows(), 1),
                     "a Hankel singular value");
    return result;
}

}  // namespace polewright
