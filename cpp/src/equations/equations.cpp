// The public equations: check the arguments, reduce, estimate the separation, solve.
#include "polewright/equations.hpp"

#include "core/text.hpp"
#include "core/validate.hpp"
#include "equations/reduced_pencil.hpp"
#include "equations/refinement.hpp"

namespace polewright {
namespace {

using namespace detail;

/// Beyond this fewer than seven digits of the solution are sure, so it is refined.
constexpr double nearly_singular = 1e9;

template <class T>
void require_arguments(const Equation<T>& equation, BasicMatrixView<T> c) {
    const auto shape = [](BasicMatrixView<T> m) {
        return shape_text({nullptr, m.rows(), m.cols(), 0, 0});
    };
    const BasicMatrixView<T> b = equation.b.value_or(equation.a);
    require_square(equation.a, "A");
    if (equation.b) require_square(b, "B");
    if (equation.e) {
        require_shape({nullptr, equation.e->rows(), equation.e->cols(), 0, 0}, "E", b.rows(),
                      b.rows());
        require_matrix(*equation.e, "E");
    }
    const char* const name = equation.b ? "C" : "Q";
    if (c.rows() != equation.a.rows() || c.cols() != b.rows()) {
        const bool transposed = c.cols() == equation.a.rows() && c.rows() == b.rows();
        throw InputError(
            name + (" must have shape " + shape({nullptr, equation.a.rows(), b.rows(), 0, 0})) +
            ", but has shape " + shape(c) + (transposed ? "; its transpose would fit" : ""));
    }
    require_matrix(c, name);
}

template <class T>
std::string describe_collision(const Equation<T>& equation, const Separation& separation) {
    if (equation.e && (std::isinf(separation.left.real()) || std::isinf(separation.right.real())))
        return equation.discrete ? "A and E are both singular" : "E is singular";
    const std::string owner = equation.e ? " of (A, E)" : " of A";
    const std::string rule = std::string(equation.discrete ? "x " : "x + ") +
                             (equation.b ? "y" : "conj(y)") + (equation.discrete ? " = 1" : " = 0");
    const std::string left = to_text(separation.left, 13);
    const std::string right =
        to_text(equation.b ? separation.right : std::conj(separation.right), 13);
    std::string text = "the eigenvalues " + left +
                       (equation.b ? " of A and " + right + " of B" : " and " + right + owner) +
                       " come nearest to " + rule;
    if (!equation.b && left == right)
        text = "the eigenvalue " + left + owner + ", as both x and y, comes nearest to " + rule;
    return separation.is_far_from_normal ? "its matrices are far from normal, and " + text : text;
}

/// Balancing can cost backward stability in the user's units, so it is only a second resort.
template <class T>
std::unique_ptr<ReducedMatrix<T>> reduce_equation(const Equation<T>& equation,
                                                  const Interrupt& interrupt) {
    const auto reduce = [&](bool balanced) -> std::unique_ptr<ReducedMatrix<T>> {
        if (equation.e) {
            return std::make_unique<ReducedPencil<T>>(BasicMatrix<T>(equation.a),
                                                      BasicMatrix<T>(*equation.e),
                                                      equation.discrete, balanced, interrupt);
        }
        std::optional<BasicMatrix<T>> g;
        if (equation.b) g = adjoint(*equation.b);
        return std::make_unique<ReducedEquation<T>>(BasicMatrix<T>(equation.a), std::move(g),
                                                    equation.discrete, balanced, interrupt);
    };
    std::unique_ptr<ReducedMatrix<T>> plain = reduce(false);
    if (plain->separation().condition < nearly_singular) return plain;
    std::unique_ptr<ReducedMatrix<T>> balanced = reduce(true);
    return 100 * balanced->separation().condition < plain->separation().condition
               ? std::move(balanced)
               : std::move(plain);
}

/// Overwrites each right side with its solution, and returns the rest of the result.
template <class T>
Solution<T> solve_in_place(const Equation<T>& equation,
                           std::initializer_list<BasicMatrix<T>*> sides,
                           const Interrupt& interrupt) {
    const std::unique_ptr<ReducedMatrix<T>> reduced = reduce_equation(equation, interrupt);
    const Separation& separation = reduced->separation();
    if (separation.is_singular ||
        (separation.may_be_singular && !is_determined(equation, *reduced, interrupt))) {
        const Complex second = equation.b ? separation.right : std::conj(separation.right);
        throw SingularEquationError("the equation is singular to working precision: " +
                                        describe_collision(equation, separation),
                                    separation.left, second);
    }
    const bool is_doubtful = separation.condition >= nearly_singular;
    double error = 0;
    for (BasicMatrix<T>* side : sides) {
        const BasicMatrix<T> given = is_doubtful ? *side : BasicMatrix<T>();
        reduced->solve(*side);
        require_in_range(as_doubles(*side), "the solution");
        if (is_doubtful)
            error = std::max(error, refine_solution(equation, *reduced, given, *side, interrupt));
    }
    Solution<T> result{{}, separation.condition, {}};
    if (error > nearly_singular * epsilon) {
        result.warning =
            "the equation is nearly singular, and " +
            (error < 1 ? "refinement left a relative error of about " + to_text(error, 1)
                       : "may magnify rounding errors " + to_text(separation.condition, 1) +
                             " times, which refinement could not undo") +
            ": " + describe_collision(equation, separation);
    }
    return result;
}

Solution<double> solve_checked(const Equation<double>& equation, Matrix c,
                               const Interrupt& interrupt) {
    Solution<double> result = solve_in_place(equation, {&c}, interrupt);
    result.x = std::move(c);
    return result;
}

Solution<Complex> solve_checked(const Equation<Complex>& equation, ComplexMatrix c,
                                const Interrupt& interrupt) {
    if (!is_real(equation.a) || !is_real(equation.b.value_or(equation.e.value_or(equation.a)))) {
        Solution<Complex> result = solve_in_place(equation, {&c}, interrupt);
        result.x = std::move(c);
        return result;
    }
    Equation<double> real{component(equation.a, 0), {}, equation.discrete};
    if (equation.b) real.b = component(*equation.b, 0);
    if (equation.e) real.e = component(*equation.e, 0);
    Matrix x(component(c, 0));
    Matrix y(component(c, 1));
    Solution<double> rest = solve_in_place(real, {&x, &y}, interrupt);
    for (Index e = 0; e < c.rows() * c.cols(); ++e) c.data()[e] = {x.data()[e], y.data()[e]};
    return {std::move(c), rest.condition, std::move(rest.warning)};
}

/// Only Sylvester's equation has its constant on the right.
template <class T>
Solution<T> solve_equation(const Equation<T>& equation, BasicMatrixView<T> constant,
                           const EquationOptions& options) {
    require_arguments(equation, constant);
    BasicMatrix<T> c(constant);
    if (c.rows() == 0 || c.cols() == 0) return {std::move(c), 1, {}};
    const bool hermitian = !equation.b && is_hermitian_to_rounding(c);
    if (equation.discrete || !equation.b)
        std::for_each_n(c.data(), c.rows() * c.cols(), [](T& x) { x = T(0) - x; });

    Solution<T> result = solve_checked(equation, std::move(c), options.interrupt);
    // The operator commutes with taking adjoints, so this solves for the Hermitian part of Q.
    if (hermitian) keep_hermitian_part<T>(result.x);
    return result;
}

}  // namespace

Solution<double> solve_lyapunov(MatrixView a, MatrixView q, const EquationOptions& options) {
    return solve_equation<double>({a, {}, false}, q, options);
}

Solution<Complex> solve_lyapunov(ComplexMatrixView a, ComplexMatrixView q,
                                 const EquationOptions& options) {
    return solve_equation<Complex>({a, {}, false}, q, options);
}

Solution<double> solve_stein(MatrixView a, MatrixView q, const EquationOptions& options) {
    return solve_equation<double>({a, {}, true}, q, options);
}

Solution<Complex> solve_stein(ComplexMatrixView a, ComplexMatrixView q,
                              const EquationOptions& options) {
    return solve_equation<Complex>({a, {}, true}, q, options);
}

Solution<double> solve_generalized_lyapunov(MatrixView a, MatrixView e, MatrixView q,
                                            const EquationOptions& options) {
    return solve_equation<double>({a, {}, false, e}, q, options);
}

Solution<Complex> solve_generalized_lyapunov(ComplexMatrixView a, ComplexMatrixView e,
                                             ComplexMatrixView q, const EquationOptions& options) {
    return solve_equation<Complex>({a, {}, false, e}, q, options);
}

Solution<double> solve_generalized_stein(MatrixView a, MatrixView e, MatrixView q,
                                         const EquationOptions& options) {
    return solve_equation<double>({a, {}, true, e}, q, options);
}

Solution<Complex> solve_generalized_stein(ComplexMatrixView a, ComplexMatrixView e,
                                          ComplexMatrixView q, const EquationOptions& options) {
    return solve_equation<Complex>({a, {}, true, e}, q, options);
}

Solution<double> solve_sylvester(MatrixView a, MatrixView b, MatrixView c,
                                 const EquationOptions& options) {
    return solve_equation<double>({a, b, false}, c, options);
}

Solution<Complex> solve_sylvester(ComplexMatrixView a, ComplexMatrixView b, ComplexMatrixView c,
                                  const EquationOptions& options) {
    return solve_equation<Complex>({a, b, false}, c, options);
}

Solution<double> solve_discrete_sylvester(MatrixView a, MatrixView b, MatrixView c,
                                          const EquationOptions& options) {
    return solve_equation<double>({a, b, true}, c, options);
}

Solution<Complex> solve_discrete_sylvester(ComplexMatrixView a, ComplexMatrixView b,
                                           ComplexMatrixView c, const EquationOptions& options) {
    return solve_equation<Complex>({a, b, true}, c, options);
}

}  // namespace polewright
