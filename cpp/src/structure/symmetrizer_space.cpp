#include "structure/symmetrizer_space.hpp"

#include "structure/hermitian.hpp"

namespace polewright::detail {

template <class T>
SymmetrizerSpace<T>::SymmetrizerSpace(BasicMatrix<T> m, double norm, double noise,
                                      const Interrupt& interrupt)
    : m_(std::move(m)), norm_(norm), noise_(noise), interrupt_(&interrupt) {
    // A real shift changes nothing but the rounding errors.
    double trace = 0;
    for (Index i = 0; i < m_.rows(); ++i) trace += std::real(m_(i, i));
    add_to_diagonal(m_, T(-trace / static_cast<double>(m_.rows())));
}

// Conjugate gradients on the least-squares problem of L(B) = B M - M^H B. Its speed depends on how
// near M is to being derogatory, and not on its eigenvectors, so a defective M is an easy one.
template <class T>
bool SymmetrizerSpace<T>::iterate(BasicMatrix<T>& b, Index most_steps) {
    const auto apply = [&](BasicMatrix<T>& x) {
        return with_adjoint(lapack::product<T>({x}, {m_}), -1);
    };
    const auto apply_adjoint = [&](BasicMatrix<T>& r) {
        return with_adjoint(lapack::product<T>({r}, {m_, true}), 1);
    };
    const auto k = static_cast<double>(m_.rows());
    const double step_cost = 4 * k * k * (k + 100) * (std::is_same_v<T, Complex> ? 4 : 1);
    const auto most = std::min(most_steps, static_cast<Index>(10 + (16 * budget / step_cost)));
    const double start = inner(b, b);

    BasicMatrix<T> residual = apply(b);
    BasicMatrix<T> direction(b.rows(), b.cols());
    double last_slope = 1;
    for (Index step = 1; step <= most; ++step) {
        cost_ = std::max(cost_, static_cast<double>(step) * step_cost);
        if (*interrupt_ && m_.rows() > 8) (*interrupt_)();
        const double size = inner(b, b);
        const double error = inner(residual, residual);
        if (size <= 1e-20 * start) {
            b = BasicMatrix<T>(b.rows(), b.cols());
            return true;
        }
        const BasicMatrix<T> gradient = apply_adjoint(residual);
        const double slope = inner(gradient, gradient);
        // What is left may lie along singular values that only the noise in M keeps from zero.
        if (error * k <= size * std::pow(epsilon * norm_, 2) || slope <= noise_ * noise_ * error)
            return true;
        combine(slope / last_slope, direction, 1, gradient);
        const BasicMatrix<T> image = apply(direction);
        const double stride = slope / inner(image, image);
        combine(1, b, -stride, direction);
        combine(1, residual, -stride, image);
        last_slope = slope;
    }
    return false;
}

/// The null space of L, from its matrix on an orthonormal basis of the Hermitian matrices.
template <class T>
void SymmetrizerSpace<T>::find_basis() {
    const Index k = m_.rows();
    constexpr bool is_complex = std::is_same_v<T, Complex>;
    Matrix units((is_complex ? 2 : 1) * k * k, is_complex ? k * k : k * (k + 1) / 2);
    Matrix images = units;
    for (Index e = 0, column = 0; e < k * k; ++e) {
        const bool is_imaginary = e % k > e / k;
        if (is_imaginary && !is_complex) continue;
        BasicMatrix<T> unit(k, k);
        as_doubles(unit).data[(is_complex ? 2 * e : e) + (is_imaginary ? 1 : 0)] =
            e % k == e / k ? 0.5 : std::sqrt(0.5);
        unit = with_adjoint(unit, 1);
        BasicMatrix<T> image = with_adjoint(lapack::product<T>({unit}, {m_}), -1);
        std::copy_n(as_doubles(unit).data, units.rows(), &units(0, column));
        std::copy_n(as_doubles(image).data, units.rows(), &images(0, column++));
    }
    Matrix right;
    const std::vector<double> values = lapack::singular_values(images, nullptr, &right);
    const Index rank =
        std::count_if(values.begin(), values.end(), [&](double value) { return value > noise_; });
    basis_ = lapack::product(units,
                             part(right, rank, 0, right.rows() - rank, right.cols()).transposed());
    cost_ = 4 * static_cast<double>(basis_->rows() * basis_->cols());
}

template <class T>
bool SymmetrizerSpace<T>::project(BasicMatrix<T>& b) {
    const Index k = m_.rows();
    if (k > (std::is_same_v<T, Complex> ? 20 : 32)) return iterate(b, 40 * k * k);
    if (!basis_) {
        BasicMatrix<T> trial = b;
        if (iterate(trial, 10 + (2 * k * k))) {
            b = std::move(trial);
            return true;
        }
        find_basis();
    }
    const Block entries(as_doubles(b).data, basis_->rows(), 1, basis_->rows());
    Matrix weights = lapack::product<double>({*basis_, true}, {entries});
    lapack::update(1, {*basis_}, {weights}, 0, entries);
    keep_hermitian_part<T>(b);
    return true;
}

template <class T>
BasicMatrix<T> SymmetrizerSpace<T>::first_member(bool definite) {
    const Index k = m_.rows();
    BasicMatrix<T> b(k, k);
    add_to_diagonal(b, T(1));
    if (!(definite ? project(b) : iterate(b, 4 * k))) b = {};
    double condition = b.rows() == 0 ? infinity : Spectral<T>(b).condition();
    if (definite || condition < 2) return b;

    BasicMatrix<T> trial(k, k);
    const Block parts = as_doubles(trial);
    copy(uniform_matrix(parts.rows, k, 1), parts);

    // The best member for one Jordan chain is the one that joins its two ends.
    const auto null_projector = [&](bool left) {
        Spectral<T> square(lapack::product<T>({m_, !left}, {m_, left}));
        return square.apply(
            [level = 1e-12 * square.norm()](double x) { return x <= level ? 1.0 : 0.0; });
    };
    BasicMatrix<T> left = null_projector(true);
    BasicMatrix<T> right = null_projector(false);
    left = lapack::product<T>({left}, {trial});
    if (BasicMatrix<T> ends = with_adjoint(lapack::product<T>({left}, {right}), 1); project(ends)) {
        if (const double found = Spectral<T>(ends).condition(); found < condition) {
            condition = found;
            b = std::move(ends);
        }
        if (condition < 2) return b;
    }

    // A random member of a long chain's space is nearly singular. Projecting in turn on the space
    // and on the matrices with eigenvalues +-1 mends that, and the first rounds may be rough.
    keep_hermitian_part<T>(trial);
    const int rough_rounds = k > 32 && k < 300 ? 12 : 0;
    for (int round = -rough_rounds; round < 20 && round * cost_ < budget; ++round) {
        const bool is_member = round < 0 ? iterate(trial, k) : project(trial);
        if (!is_member && round >= 0) break;
        Spectral<T> spectral(trial);
        if (is_member && (b.rows() == 0 || spectral.condition() < condition)) {
            condition = spectral.condition();
            b = trial;
        }
        if (condition < 2) break;
        trial = spectral.apply([](double x) { return x < 0 ? -1.0 : 1.0; });
        keep_hermitian_part<T>(trial);
    }
    return b;
}

template class SymmetrizerSpace<double>;
template class SymmetrizerSpace<Complex>;

}  // namespace polewright::detail
