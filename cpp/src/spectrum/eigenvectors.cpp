#include "spectrum/eigenvectors.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// The columns that `order` lists, from LAPACK's real form.
ComplexMatrix complex_eigenvectors(MatrixView vectors, const std::vector<Complex>& values,
                                   const std::vector<Index>& order) {
    ComplexMatrix result(vectors.rows(), length(order));
    for (Index j = 0; j < result.cols(); ++j) {
        const Index k = order[j];
        const double side = values[k].imag();
        for (Index i = 0; i < result.rows(); ++i) {
            result(i, j) = side < 0 ? Complex(vectors(i, k - 1), -vectors(i, k))
                                    : Complex(vectors(i, k), side > 0 ? vectors(i, k + 1) : 0);
        }
    }
    return result;
}

/// `vectors` are LAPACK's, and are destroyed.
double frobenius_condition(Block vectors, const std::vector<Complex>& values) {
    // sqrt(2) [Re x, Im x] is [x, conj(x)] times a unitary matrix.
    for (Index j = 0; j < vectors.cols; ++j) {
        if (values[j].imag() == 0) continue;
        for (Index i = 0; i < vectors.rows; ++i) vectors(i, j) *= std::sqrt(2.0);
    }
    if (!lapack::invert(vectors) || largest_entry(vectors) == infinity) return infinity;
    const int exponent = normalize(vectors);
    return std::ldexp(std::sqrt(static_cast<double>(vectors.rows)) * frobenius_norm(vectors),
                      exponent);
}

/// Any basis of a repeated pole's eigenspace will do, and LAPACK's can be a poor one. Puts an
/// orthonormal one in its place, if that still consists of eigenvectors: in a Jordan block it does
/// not.
bool orthonormalize(ComplexMatrix& x, const std::vector<Index>& members,
                    const std::vector<Complex>& poles, double scale) {
    const Index n = x.rows();
    // Under each vector is its residual against the first pole, which the same steps keep up to
    // date.
    ComplexMatrix stacked(2 * n, length(members));
    for (Index k = 0; k < stacked.cols(); ++k) {
        const Complex offset = (poles[members[k]] - poles[members[0]]) / scale;
        for (Index i = 0; i < n; ++i) {
            stacked(i, k) = x(i, members[k]);
            stacked(n + i, k) = offset * stacked(i, k);
        }
        const double size = orthogonalize(stacked, k, n);
        const double residual = frobenius_norm(ComplexBlock(stacked).part(n, k, n, 1));
        if (!(size > 1e-6 && residual <= 1e-9 * size)) return false;
        for (Index i = 0; i < 2 * n; ++i) stacked(i, k) /= size;
    }
    for (Index k = 0; k < stacked.cols(); ++k) std::copy_n(&stacked(0, k), n, &x(0, members[k]));
    return true;
}

}  // namespace

void describe_eigenvectors(Block vectors, const std::vector<Complex>& values,
                           const std::vector<Index>& order,
                           const std::vector<std::vector<Index>>& clusters,
                           const std::vector<double>& scales, Diagnostics& result) {
    if (order.empty()) {
        result.eigenvector_condition = 0;
        return;
    }
    result.eigenvectors = complex_eigenvectors(vectors, values, order);
    bool changed = order.size() < values.size();
    for (const std::vector<Index>& members : clusters) {
        if (members.size() > 1)
            changed |=
                orthonormalize(result.eigenvectors, members, result.poles, scales[members[0]]);
    }
    if (!changed) {
        result.eigenvector_condition = frobenius_condition(vectors, values);
        return;
    }
    ComplexMatrix scratch = result.eigenvectors;
    double inverse_norm = 0;
    for (const double value : lapack::singular_values(scratch))
        inverse_norm = std::hypot(inverse_norm, value == 0 ? infinity : 1 / value);
    result.eigenvector_condition = std::sqrt(static_cast<double>(order.size())) * inverse_norm;
}

}  // namespace polewright::detail
