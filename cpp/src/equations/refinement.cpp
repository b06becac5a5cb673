#include "equations/refinement.hpp"

#include "core/entries.hpp"
#include "core/extended.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// The real part of a matrix and, if it is complex, the imaginary part.
using Planes = std::vector<Extended>;

Planes planes_of(MatrixView m) {
    Planes planes;
    planes.emplace_back(m);
    return planes;
}

Planes planes_of(ComplexMatrixView m) {
    Planes planes = planes_of(component(m, 0));
    planes.emplace_back(component(m, 1));
    return planes;
}

void add_product(const Planes& sum, double sign, const Planes& x, const Planes& y,
                 const Interrupt& interrupt) {
    for (Index i = 0; i < length(x); ++i) {
        for (Index j = 0; j < length(y); ++j)
            sum[(i + j) % 2].add_product(i + j == 2 ? -sign : sign, x[i], y[j], interrupt);
    }
}

template <class T>
double largest_of(BasicMatrix<T>& m) {
    return largest_entry(as_doubles(m));
}

template <class T>
class Residuals {
public:
    Residuals(BasicMatrix<T> a, BasicMatrix<T> b, bool discrete, const Interrupt& interrupt)
        : a_(planes_of(a.view())),
          b_(planes_of(b.view())),
          unit_(planes_of(identity(b.rows()).view())),
          discrete_(discrete),
          interrupt_(interrupt) {
        const int left = exponent_or_absent(largest_of(a));
        const int right = exponent_or_absent(largest_of(b));
        exponent_ =
            std::clamp(discrete ? std::max(left + right, 0) : std::max(left, right), -900, 900);
    }

    void include_e(BasicMatrix<T> a, BasicMatrix<T> e) {
        e_ = planes_of(e.view());
        unit_ = planes_of(adjoint(e.view()).view());
        const int left = exponent_or_absent(largest_of(a));
        const int right = exponent_or_absent(largest_of(e));
        exponent_ = std::clamp(discrete_ ? 2 * std::max(left, right) : left + right, -900, 900);
    }

    /// The correction that `x` needs.
    BasicMatrix<T> correction(ReducedMatrix<T>& reduced, BasicMatrix<T> c, BasicMatrix<T> x) const {
        // With the terms near 1, their low parts neither underflow nor overflow.
        const int exponent = normalize(as_doubles(x)) + exponent_;
        scale_binary(as_doubles(x), -exponent_);
        scale_binary(as_doubles(c), -exponent);
        const Planes sum = planes_of(c.view());
        const Planes solution = planes_of(x.view());
        if (!e_.empty()) {
            for (const bool is_first : {true, false}) {
                const Planes half = planes_of(BasicMatrix<T>(x.rows(), x.cols()).view());
                add_product(half, 1, is_first ? a_ : e_, solution, interrupt_);
                add_product(sum, discrete_ && !is_first ? 1 : -1, half,
                            is_first == discrete_ ? b_ : unit_, interrupt_);
            }
        } else if (discrete_) {
            const Planes half = planes_of(BasicMatrix<T>(x.rows(), x.cols()).view());
            add_product(half, 1, a_, solution, interrupt_);
            add_product(sum, -1, half, b_, interrupt_);
            add_product(sum, 1, solution, unit_, interrupt_);
        } else {
            add_product(sum, -1, a_, solution, interrupt_);
            add_product(sum, -1, solution, b_, interrupt_);
        }
        auto* const parts = reinterpret_cast<double*>(c.data());
        const Index count = length(sum);
        for (Index j = 0; j < c.cols(); ++j) {
            for (Index i = 0; i < count * c.rows(); ++i)
                parts[i + (j * count * c.rows())] = sum[i % count].leading()(i / count, j);
        }
        if (largest_of(c) < infinity) reduced.solve(c);
        scale_binary(as_doubles(c), exponent);
        return c;
    }

private:
    Planes a_;
    Planes b_;
    Planes e_;
    Planes unit_;  // or E^H
    bool discrete_;
    int exponent_ = 0;
    const Interrupt& interrupt_;
};

template <class T>
BasicMatrix<T> second_matrix(const Equation<T>& equation) {
    return equation.b ? BasicMatrix<T>(*equation.b) : adjoint(equation.a);
}

}  // namespace

template <class T>
double refine_solution(const Equation<T>& equation, ReducedMatrix<T>& reduced,
                       const BasicMatrix<T>& c, BasicMatrix<T>& x, const Interrupt& interrupt) {
    // Slow steps are measured over several, since a far from normal operator need not shrink each.
    constexpr int most_steps = 60;
    constexpr int patience = 3;
    if (largest_of(x) == 0) return 0;
    Residuals<T> residuals(BasicMatrix<T>(equation.a), second_matrix(equation), equation.discrete,
                           interrupt);
    if (equation.e) residuals.include_e(BasicMatrix<T>(equation.a), BasicMatrix<T>(*equation.e));
    BasicMatrix<T> trial = x;
    double least = infinity;
    double largest = 0;
    double error = infinity;
    for (int step = 0, idle = 0; step < most_steps && idle < patience; ++step) {
        BasicMatrix<T> change = residuals.correction(reduced, c, trial);
        for (Index e = 0; e < x.rows() * x.cols(); ++e) trial.data()[e] += change.data()[e];
        const double size = largest_of(change) / largest_of(trial);
        if (!(size < infinity) || largest_of(trial) == infinity) return error;
        ++idle;
        largest = std::max(largest, size);
        if (size > least / 2) continue;
        // One small step shows nothing: the reduction may be blind to the error.
        if (least < infinity || size <= 4 * epsilon) {
            x = trial;
            error = size;
        }
        least = size;
        idle = 0;
        if (size <= 4 * epsilon) break;
    }
    // Steps that never shrank are the noise of the residual, if they stayed small.
    return error < infinity ? error : patience * largest;
}

template <class T>
bool is_determined(const Equation<T>& equation, ReducedMatrix<T>& reduced,
                   const Interrupt& interrupt) {
    constexpr double first_digit = 0.1;
    const Index m = equation.a.rows();
    const Index n = equation.b.value_or(equation.a).rows();
    BasicMatrix<T> c(m, n);
    std::copy_n(uniform_matrix(m, n, 1).data(), m * n, c.data());
    BasicMatrix<T> x = c;
    reduced.solve(x);
    if (largest_of(x) == infinity ||
        !(refine_solution(equation, reduced, c, x, interrupt) < first_digit / 100))
        return false;

    for (std::uint64_t seed = 0; seed < 8; seed += 2) {
        const auto disturbed = [](BasicMatrixView<T> given, std::uint64_t which) {
            BasicMatrix<T> result(given);
            const Matrix parts = rounded_otherwise(as_doubles(result), which);
            copy(parts, as_doubles(result));
            return result;
        };
        BasicMatrix<T> a = disturbed(equation.a, seed);
        BasicMatrix<T> b = equation.b ? disturbed(*equation.b, seed + 1) : adjoint(a.view());
        const Residuals<T> other(std::move(a), std::move(b), equation.discrete, interrupt);
        BasicMatrix<T> change = other.correction(reduced, c, x);
        if (!(largest_of(change) < first_digit * largest_of(x))) return false;
    }
    return true;
}

template double refine_solution(const Equation<double>&, ReducedMatrix<double>&, const Matrix&,
                                Matrix&, const Interrupt&);
template double refine_solution(const Equation<Complex>&, ReducedMatrix<Complex>&,
                                const ComplexMatrix&, ComplexMatrix&, const Interrupt&);
template bool is_determined(const Equation<double>&, ReducedMatrix<double>&, const Interrupt&);
template bool is_determined(const Equation<Complex>&, ReducedMatrix<Complex>&, const Interrupt&);

}  // namespace polewright::detail
