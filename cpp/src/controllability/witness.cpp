#include "controllability/witness.hpp"

#include "core/entries.hpp"
#include "distance/pencil.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Takes balanced left vectors, given as their real and imaginary parts, to unit ones in the user's
/// states.
void undo_balance(Block parts, const Scaling& scaling) {
    int top = std::numeric_limits<int>::min();
    for (Index i = 0; i < parts.rows; ++i) {
        const double size = largest_entry(parts.part(i, 0, 1, parts.cols));
        if (size > 0) top = std::max(top, exponent_of(size) - scaling.states[i]);
    }
    for (Index i = 0; i < parts.rows; ++i) {
        scale_binary(parts.part(i, 0, 1, parts.cols), -scaling.states[i] - top);
    }
    const double norm = frobenius_norm(parts);
    for (Index j = 0; j < parts.cols; ++j) {
        for (Index i = 0; i < parts.rows; ++i) parts(i, j) /= norm;
    }
}

}  // namespace

Witnesses::Witnesses(MatrixView a, MatrixView b, const Decomposition& parts)
    : directions(a.rows(), parts.fixed.rows()) {
    const Index n = a.rows();
    const Index count = directions.cols();
    if (count == 0) return;
    Matrix vectors(count, count);
    poles = parts.fixed_poles(vectors);
    Matrix left = lapack::product(part(parts.basis, 0, n - count, n, count), vectors);
    for (Index k = 0, width = 0; k < count; k += width) {
        width = poles[k].imag() == 0 ? 1 : 2;
        undo_balance(Block(left).part(0, k, n, width), parts.scaling);
        for (Index i = 0; i < n; ++i) {
            const Complex entry(left(i, k), width == 1 ? 0 : left(i, k + 1));
            directions(i, k + width - 1) = entry;
            if (width == 2) directions(i, k) = std::conj(entry);
        }
    }

    a_ = Matrix(a);
    b_ = Matrix(b);
    exponent_ = normalize(a_);
    normalize(b_);
    norm_ = std::max(frobenius_norm(a_), 1.0);
    multiply_entries<double>(b_, norm_ / std::max(frobenius_norm(b_), 1.0));
    images_ = lapack::adjoint_product(Pencil(a_, b_).at(0), directions);
}

double Witnesses::residual(Index k) const {
    const Complex pole = std::conj(scale_binary(poles[k], -exponent_));
    double squares = 0;
    for (Index j = 0; j < images_.rows(); ++j)
        squares += std::norm(images_(j, k) - (j < a_.rows() ? pole * directions(j, k) : 0));
    return std::sqrt(squares) / norm_;
}

bool Witnesses::pass(double tol) const {
    for (Index k = 0; k < length(poles); ++k) {
        if (!(residual(k) <= tol)) return false;
    }
    return true;
}

void Witnesses::polish(const Interrupt& interrupt) {
    const Index n = directions.rows();
    const double allowed = default_tolerance(n);
    std::vector<Index> order = first_indices(length(poles));
    std::sort(order.begin(), order.end(), [this](Index i, Index j) {
        return std::pair(poles[i].imag(), poles[i].real()) <
               std::pair(poles[j].imag(), poles[j].real());
    });
    lapack::ComplexSvd svd;
    Complex last = infinity;
    for (const Index k : order) {
        if (residual(k) <= allowed) continue;
        // Poles that are alike beside the norm, as the slow ones of a stiff plant are, share an
        // SVD.
        if (const Complex pole = scale_binary(poles[k], -exponent_);
            !(std::abs(pole - last) <= allowed * norm_ / 4)) {
            ComplexMatrix shifted = Pencil(a_, b_).at(last = pole);
            svd = lapack::svd(shifted);
        }
        ComplexMatrix weights =
            lapack::adjoint_product(svd.left, ComplexMatrix({&directions(0, k), n, 1, 1, n}));
        for (Index i = 0; i + 1 < n; ++i) {
            if (svd.values[i] * std::abs(weights(i, 0)) > allowed * norm_ / 4) weights(i, 0) = 0;
        }
        if (frobenius_norm(weights) < 0.5) weights(n - 1, 0) = 1;
        const double size = frobenius_norm(weights);
        const ComplexMatrix polished = lapack::product(svd.left, weights);
        for (Index i = 0; i < n; ++i) directions(i, k) = polished(i, 0) / size;
        if (interrupt) interrupt();
    }
}

}  // namespace polewright::detail
