// Hermitian matrices as vectors of a real space, and functions of them.
#pragma once

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {

/// Re trace(X^H Y).
template <class T>
double inner(const BasicMatrix<T>& x, const BasicMatrix<T>& y) {
    double sum = 0;
    for (Index e = 0; e < x.rows() * x.cols(); ++e)
        sum += std::real(conjugate(x.data()[e]) * y.data()[e]);
    return sum;
}

/// Y <- keep Y + factor X.
template <class T>
void combine(double keep, BasicMatrix<T>& y, double factor, const BasicMatrix<T>& x) {
    for (Index e = 0; e < x.rows() * x.cols(); ++e)
        y.data()[e] = (keep * y.data()[e]) + (factor * x.data()[e]);
}

/// X + sign X^H.
template <class T>
BasicMatrix<T> with_adjoint(BasicMatrix<T> x, double sign) {
    combine(1, x, sign, adjoint(x.view()));
    return x;
}

template <class T>
class Spectral {
public:
    explicit Spectral(BasicMatrix<T> h)
        : vectors_(std::move(h)), values_(lapack::hermitian_eigenvalues(BasicBlock<T>(vectors_))) {}

    double norm() const { return std::max(-values_.front(), values_.back()); }
    bool is_positive() const { return values_.front() > 0; }
    double condition() const {
        double least = infinity;
        for (const double value : values_) least = std::min(least, std::abs(value));
        return least > 0 ? norm() / least : infinity;
    }

    /// The matrix with the same eigenvectors, and the function of each eigenvalue.
    template <class Function>
    BasicMatrix<T> apply(Function function) {
        BasicMatrix<T> scaled = vectors_;
        for (Index j = 0; j < scaled.cols(); ++j)
            multiply_entries(BasicBlock<T>(scaled).part(0, j, scaled.rows(), 1),
                             function(values_[j]));
        return lapack::product<T>({scaled}, {vectors_, true});
    }
    BasicMatrix<T> inverse() {
        return apply([](double x) { return 1 / x; });
    }

private:
    BasicMatrix<T> vectors_;
    std::vector<double> values_;
};

}  // namespace polewright::detail
