#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {
namespace {

/// Eigenvalues as LAPACK returns them.
template <class Real>
struct Spectrum {
    std::vector<Real> real;
    std::vector<Real> imag;

    explicit Spectrum(Index n) : real(n), imag(n) {}

    std::vector<Complex> finish(int info) const {
        require_convergence(info, "the QR iteration for the eigenvalues");
        std::vector<Complex> values(real.size());
        for (std::size_t i = 0; i < real.size(); ++i) values[i] = Complex(real[i], imag[i]);
        return values;
    }
};

template <class T>
char wanted(detail::BasicBlock<T> vectors) {
    return vectors.rows > 0 ? 'V' : 'N';
}

/// The divide-and-conquer drivers want workspace of several types, whose sizes are documented.
template <class T, class Run>
std::vector<double> solve_hermitian(Index n, Index work_size, const Run& run) {
    std::vector<double> values(n);
    if (n == 0) return values;
    std::vector<T> work(work_size + (64 * n));
    std::vector<int> integers(3 + (5 * n));
    require_convergence(run(values.data(), work, integers), "the iteration for the eigenvalues");
    return values;
}

}  // namespace

void hessenberg(Block a, double* tau) {
    call_with_workspace(table().dgehrd, a.rows, Index{1}, a.rows, a.data, a.stride, tau);
}

std::vector<Complex> eigenvalues(Block a, Block vectors) {
    if (a.rows == 0) return {};
    Spectrum<double> found(a.rows);
    double unused = 0;

    return found.finish(call_with_workspace(table().dgeev, 'N', wanted(vectors), a.rows, a.data,
                                            a.stride, found.real.data(), found.imag.data(), &unused,
                                            Index{1}, vectors.rows > 0 ? vectors.data : &unused,
                                            vectors.stride));
}

std::vector<Complex> eigenvalues_in_single(MatrixView a) {
    const Index n = a.rows();
    if (n == 0) return {};
    BasicMatrix<float> rounded(n, n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) rounded(i, j) = static_cast<float>(a(i, j));
    }
    Spectrum<float> found(n);
    std::vector<float> work(64 * n);
    float unused = 0;
    return found.finish(call_for_info(table().sgeev, 'N', 'N', n, rounded.data(), n,
                                      found.real.data(), found.imag.data(), &unused, Index{1},
                                      &unused, Index{1}, work.data(), detail::length(work)));
}

std::vector<Complex> schur(Block a, Block vectors) {
    if (a.rows == 0) return {};
    Spectrum<double> found(a.rows);
    int unused = 0;
    const auto run = [&](double* work, Index size) {
        return call_for_info(table().dgees, wanted(vectors), 'N', nullptr, a.rows, a.data, a.stride,
                             &unused, found.real.data(), found.imag.data(), vectors.data,
                             vectors.stride, work, size, &unused);
    };
    return found.finish(with_workspace<double>(run));
}

std::vector<Complex> schur(ComplexBlock a, ComplexBlock vectors) {
    std::vector<Complex> values(a.rows);
    if (a.rows == 0) return values;
    std::vector<double> real_work(a.rows);
    int unused = 0;
    const auto run = [&](Complex* work, Index size) {
        return call_for_info(table().zgees, wanted(vectors), 'N', nullptr, a.rows, a.data, a.stride,
                             &unused, values.data(), vectors.data, vectors.stride, work, size,
                             real_work.data(), &unused);
    };
    require_convergence(with_workspace<Complex>(run), "the QR iteration for the eigenvalues");
    return values;
}

Matrix schur_left_eigenvectors(Block t, MatrixView vectors) {
    const Index n = t.rows;
    Matrix left(n, n);
    std::vector<double> work(3 * n);
    int unused = 0;
    call_for_info(table().dtrevc, 'L', 'A', &unused, n, t.data, t.stride, left.data(),
                  Block(left).stride, work.data(), Index{1}, n, &unused, work.data());
    return product(vectors, left);
}

bool reorder_schur(Block t, Block vectors, const std::vector<int>& leading) {
    Spectrum<double> found(t.rows);
    std::vector<double> work(t.rows + 1);
    int count = 0;
    int integer_work = 0;
    double unused = 0;
    return call_for_info(table().dtrsen, 'N', 'V', leading.data(), t.rows, t.data, t.stride,
                         vectors.data, vectors.stride, found.real.data(), found.imag.data(), &count,
                         &unused, &unused, work.data(), detail::length(work), &integer_work,
                         Index{1}) == 0;
}

void move_in_schur(ComplexBlock t, ComplexBlock vectors, Index from, Index to) {
    call_for_info(table().ztrexc, wanted(vectors), t.rows, t.data, t.stride, vectors.data,
                  vectors.stride, from + 1, to + 1);
}

std::vector<double> hermitian_eigenvalues(Block a) {
    const Index n = a.rows;
    return solve_hermitian<double>(n, 2 * n * n, [&](double* values, auto& work, auto& integers) {
        return call_for_info(table().dsyevd, 'V', 'L', n, a.data, a.stride, values, work.data(),
                             detail::length(work), integers.data(), detail::length(integers));
    });
}

std::vector<double> hermitian_eigenvalues(ComplexBlock a) {
    const Index n = a.rows;
    std::vector<double> reals(1 + (5 * n) + (2 * n * n));
    return solve_hermitian<Complex>(n, n * n, [&](double* values, auto& work, auto& integers) {
        return call_for_info(table().zheevd, 'V', 'L', n, a.data, a.stride, values, work.data(),
                             detail::length(work), reals.data(), detail::length(reals),
                             integers.data(), detail::length(integers));
    });
}

}  // namespace polewright::lapack
