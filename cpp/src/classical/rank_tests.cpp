// The tests C2, C3 and C4 of chapter 2 of Miminis's thesis.
#include "core/validate.hpp"
#include "distance/pencil.hpp"
#include "lapack/lapack.hpp"
#include "polewright/classical.hpp"

namespace polewright::classical {
namespace {

using namespace detail;

/// The working precision. Single has the digits of a float and the range of a double.
class Arithmetic {
public:
    Arithmetic(MatrixView a, MatrixView b, const TestOptions& options) : options_(options) {
        require_pair(a, b);
        require_tolerance(options.tol, "tol");
    }

    double tolerance(Index multiple) const {
        const double unit =
            options_.single_precision ? std::numeric_limits<float>::epsilon() : epsilon;
        return options_.tol.value_or(static_cast<double>(multiple) * unit);
    }

    Matrix rounded(MatrixView m) const {
        Matrix result(m);
        if (!options_.single_precision) return result;
        std::for_each_n(result.data(), m.rows() * m.cols(), [](double& x) {
            int exponent = 0;
            const auto digits = static_cast<float>(std::frexp(x, &exponent));
            x = std::ldexp(static_cast<double>(digits), exponent);
        });
        require_in_range(result, "an entry rounded to single precision");
        return result;
    }

    std::vector<Complex> eigenvalues(Matrix m) const {
        const int exponent = normalize(m);
        std::vector<Complex> values =
            options_.single_precision ? lapack::eigenvalues_in_single(m) : lapack::eigenvalues(m);
        for (Complex& value : values) value = scale_binary(value, exponent);
        require_in_range(values, "an eigenvalue");
        return values;
    }

private:
    const TestOptions& options_;
};

}  // namespace

KrylovTest krylov_test(MatrixView a, MatrixView b, const TestOptions& options) {
    const Arithmetic arithmetic(a, b, options);
    const Index n = a.rows();
    const Index m = b.cols();
    if (n * n * m > max_order * max_order) {
        throw InputError("A and B have a Krylov matrix with " + std::to_string(n * n * m) +
                         " entries, which is too many");
    }
    KrylovTest test;
    test.matrix = Matrix(n, n * m);
    const Matrix rounded = arithmetic.rounded(a);
    Matrix power = arithmetic.rounded(b);
    for (Index k = 0; k < n; ++k) {
        if (k > 0) power = arithmetic.rounded(lapack::product(rounded, power));
        require_in_range(power, "the Krylov matrix");
        copy(power, Block(test.matrix).part(0, k * m, n, m));
        if (options.interrupt) options.interrupt();
    }
    Matrix scratch = test.matrix;
    test.singular_values = lapack::singular_values(scratch);
    if (!test.singular_values.empty()) {
        require_in_range({test.singular_values.front()}, "the norm of the Krylov matrix");
        test.threshold = arithmetic.tolerance(n * m) * test.singular_values.front();
    }
    for (const double value : test.singular_values) test.rank += value > test.threshold ? 1 : 0;
    test.is_controllable = test.rank == n;
    return test;
}

HautusTest hautus_test(MatrixView a, MatrixView b, const TestOptions& options) {
    const Arithmetic arithmetic(a, b, options);
    const Index n = a.rows();
    HautusTest test;
    test.threshold = arithmetic.tolerance(10 * n);
    test.eigenvalues = arithmetic.eigenvalues(arithmetic.rounded(a));
    if (n == 0) return test;
    Matrix both = arithmetic.rounded(side_by_side(a, b));
    const int exponent = normalize(both);
    const Pencil pencil(part(both, 0, 0, n, n), part(both, 0, n, n, b.cols()));
    for (const Complex pole : test.eigenvalues) {
        if (pole.imag() < 0) {
            test.ratios.push_back(test.ratios.back());  // that of its conjugate
            continue;
        }
        const std::vector<double> values = pencil.singular_values(scale_binary(pole, -exponent));
        test.ratios.push_back(values.back() == 0 ? 0 : values.back() / values.front());
        if (test.ratios.back() <= test.threshold) test.is_controllable = false;
        if (options.interrupt) options.interrupt();
    }
    return test;
}

FeedbackTest feedback_test(MatrixView a, MatrixView b, const TestOptions& options) {
    const Arithmetic arithmetic(a, b, options);
    Matrix open = arithmetic.rounded(a);
    Matrix input = arithmetic.rounded(b);
    FeedbackTest test;
    test.open_loop_poles = arithmetic.eigenvalues(open);

    // The thesis draws the gain from (-1, 1). Here B K is also brought to the size of A.
    const int exponent = normalize(open);
    const int input_exponent = normalize(input);
    test.threshold =
        std::ldexp(arithmetic.tolerance(10 * a.rows()) * frobenius_norm(open), exponent);
    test.gain = arithmetic.rounded(uniform_matrix(b.cols(), a.rows(), options.seed));
    lapack::multiply(-1, input, test.gain, 1, open);
    scale_binary(open, exponent);
    scale_binary(test.gain, exponent - input_exponent);
    require_in_range(open, "the closed loop");
    require_in_range(test.gain, "the random gain");
    test.closed_loop_poles = arithmetic.eigenvalues(open);

    test.gap = infinity;
    for (const Complex before : test.open_loop_poles) {
        for (const Complex after : test.closed_loop_poles) {
            test.gap = std::min(test.gap, std::abs(before - after));
        }
    }
    test.is_controllable = test.gap > test.threshold;
    return test;
}

}  // namespace polewright::classical
