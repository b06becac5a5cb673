#include "spectrum/residual_check.hpp"

#include "core/storage.hpp"
#include "kernels/dispatch.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

/// (A - B K) X - X L.
Matrix loop_residual(MatrixView a, MatrixView b, MatrixView gain, const Eigensystem& hint) {
    const Matrix& x = hint.vectors;
    const Index n = a.rows();
    Matrix rest(a);
    const double center = dominant_diagonal(a, hint.poles);
    for (Index i = 0; i < n; ++i) rest(i, i) -= center;
    Matrix residual = lapack::product(rest, x);
    for (Index j = 0; j < n; ++j) {
        const double real = hint.poles[j].real() - center;
        const double imag = hint.poles[j].imag();
        const Index other = imag == 0 ? j : j + (imag > 0 ? 1 : -1);
        for (Index i = 0; i < n; ++i) residual(i, j) += (imag * x(i, other)) - (real * x(i, j));
    }
    lapack::multiply(-1, Matrix(b), lapack::product(Matrix(gain), x), 1, residual);
    return residual;
}

/// So that pivoting does not depend on the units of the states.
void equilibrate_rows(Matrix& x, Matrix& residual) {
    std::vector<double> factors(x.rows());
    for (Index j = 0; j < x.cols(); ++j) {
        for (Index i = 0; i < x.rows(); ++i) factors[i] += std::abs(x(i, j));
    }
    for (double& factor : factors) factor = 1 / factor;
    for (Matrix* m : {&x, &residual}) {
        for (Index j = 0; j < x.cols(); ++j) {
            for (Index i = 0; i < x.rows(); ++i) (*m)(i, j) *= factors[i];
        }
    }
}

/// R <- X^-1 R. False if X is singular.
bool divide(Matrix& x, Matrix& residual) {
    const Index n = x.rows();
    if (n > kernels::largest_small_order) return lapack::solve(x, residual);
    const Storage padded(Storage::padded(n) * n, false);
    padded.clear();
    const Block inverse(padded.at(0).high, n, n, Storage::padded(n));
    copy(x, inverse);
    if (!kernels::build().invert_small(inverse.data, n, inverse.stride)) return false;
    lapack::multiply(1, inverse, residual, 0, x);
    std::swap(x, residual);
    return true;
}

/// Takes the first-order change of each pole out of `error`, which keeps the couplings.
std::vector<Complex> take_changes(Matrix& error, const std::vector<Complex>& poles) {
    std::vector<Complex> changes(poles.size());
    for (Index j = 0; j < length(poles); ++j) {
        if (poles[j].imag() == 0) changes[j] = error(j, j);
        if (poles[j].imag() > 0) {
            changes[j] =
                Complex(error(j, j) + error(j + 1, j + 1), error(j, j + 1) - error(j + 1, j)) / 2.0;
            changes[j + 1] = std::conj(changes[j]);
            error(j, j + 1) -= changes[j].imag();
            error(j + 1, j) += changes[j].imag();
        }
        error(j, j) -= changes[j].real();
    }
    return changes;
}

/// From each pole to the nearest other. In the order of their real parts, the search soon ends.
std::vector<double> gaps_between(const std::vector<Complex>& poles) {
    std::vector<Index> order = first_indices(length(poles));
    std::sort(order.begin(), order.end(),
              [&](Index i, Index j) { return poles[i].real() < poles[j].real(); });
    std::vector<double> gaps(poles.size(), infinity);
    for (Index k = 0; k < length(order); ++k) {
        double& gap = gaps[order[k]];
        for (const Index step : {-1, 1}) {
            for (Index l = k + step; l >= 0 && l < length(order); l += step) {
                const Complex difference = poles[order[l]] - poles[order[k]];
                if (std::abs(difference.real()) >= gap) break;
                gap = std::min(gap, rough_size(difference));
            }
        }
    }
    return gaps;
}

}  // namespace

std::optional<std::vector<Complex>> poles_by_residual(MatrixView a, MatrixView b, MatrixView gain,
                                                      Eigensystem hint,
                                                      const Interrupt& interrupt) {
    const Index n = a.rows();
    std::vector<Complex>& poles = hint.poles;
    Matrix error = loop_residual(a, b, gain, hint);
    if (interrupt) interrupt();
    equilibrate_rows(hint.vectors, error);
    if (largest_entry(error) == infinity || !divide(hint.vectors, error) ||
        largest_entry(error) == infinity)
        return {};
    const std::vector<Complex> changes = take_changes(error, poles);

    // Each pole's couplings must be far less than its gap, and their second-order effect far less
    // than the worst first-order one.
    const std::vector<double> gaps = gaps_between(poles);
    double first_order = epsilon;
    double second_order = 0;
    for (Index j = 0; j < n; ++j) {
        const double gap = gaps[j];
        const double couplings = absolute_sum(&error(0, j), n);
        if (!(couplings + rough_size(changes[j]) < 1e-3 * gap)) return {};
        const double inverse = 1 / gap;
        double round_trips = 0;
        for (Index i = 0; i < n; ++i) round_trips += std::abs(error(i, j) * inverse * error(j, i));
        const double size = std::max(rough_size(poles[j]), gap);
        first_order = std::max(first_order, rough_size(changes[j]) / size);
        second_order = std::max(second_order, round_trips / size);
    }
    if (!(second_order <= first_order / 10)) return {};
    for (Index j = 0; j < n; ++j) poles[j] += changes[j];
    return std::move(poles);
}

}  // namespace polewright::detail
