#include "core/entries.hpp"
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

    std::vector<Complex> values() const {
        std::vector<Complex> values(real.size());
        for (std::size_t i = 0; i < real.size(); ++i) values[i] = Complex(real[i], imag[i]);
        return values;
    }
};

template <class T>
char wanted(detail::BasicBlock<T> vectors) {
    return vectors.rows > 0 ? 'V' : 'N';
}

constexpr const char* qr_iteration = "the QR iteration for the eigenvalues";

/// The QR iteration's shifts can stall on a symmetry of the matrix, as with equal oscillators that
/// are weakly coupled. In a basis chosen at random there is none, so it gets one more try there.
template <class T>
class RandomBasis {
public:
    /// A <- Q' A Q.
    explicit RandomBasis(detail::BasicBlock<T> a) : q_(a.rows, a.rows) {
        Matrix real = detail::uniform_matrix(a.rows, a.rows, 0);
        std::vector<double> tau(a.rows);
        factor_qr(real, tau.data());
        form_q(real, a.rows, tau.data());
        std::copy_n(real.data(), a.rows * a.rows, q_.data());
        BasicMatrix<T> half = product<T>({a}, {q_});
        update(T(1), {q_, true}, {half}, T(0), a);
    }

    /// Vectors of Q' A Q, as those of A.
    BasicMatrix<T> undo(detail::BasicBlock<T> vectors) { return product<T>({q_}, {vectors}); }

private:
    BasicMatrix<T> q_;
};

/// `run` returns INFO. A failure leaves a valid partial reduction, so no copy is needed.
template <class T, class Run>
void reduce_to_schur(detail::BasicBlock<T> a, detail::BasicBlock<T> vectors, const Run& run) {
    if (run() == 0) return;
    for (Index j = 0; j + 2 < a.rows; ++j) std::fill(&a(j + 2, j), a.column(j) + a.rows, T(0));
    BasicMatrix<T> first = detail::copy_of(vectors);
    RandomBasis<T> basis(a);
    require_convergence(run(), qr_iteration);
    if (vectors.rows == 0) return;
    BasicMatrix<T> second = basis.undo(vectors);
    update(T(1), {first}, {second}, T(0), vectors);
}

/// Takes eigenvectors of D^-1 A D to unit ones of A.
void undo_lapack_balance(Block vectors, const std::vector<double>& units,
                         const std::vector<double>& imag) {
    for (Index j = 0, width = 0; j < vectors.cols; j += width) {
        width = imag[j] == 0 ? 1 : 2;
        const Block vector = vectors.part(0, j, vectors.rows, width);
        for (Index i = 0; i < vectors.rows; ++i)
            detail::multiply_entries(vector.part(i, 0, 1, width), units[i]);
        detail::normalize(vector);
        detail::multiply_entries(vector, 1 / detail::frobenius_norm(vector));
    }
}

/// The divide-and-conquer drivers want workspace of several types, whose sizes are documented.
template <class T, class Run>
std::vector<double> solve_hermitian(Index n, Index work_size, const Run& run) {
    std::vector<double> values(n);
    if (n == 0) return values;
    detail::LongList<T> work(work_size + (64 * n));
    std::vector<int> integers(3 + (5 * n));
    require_convergence(run(values.data(), work, integers), "the iteration for the eigenvalues");
    return values;
}

}  // namespace

void hessenberg(Block a, double* tau) {
    call_with_workspace(table().dgehrd, a.rows, Index{1}, a.rows, a.data, a.stride, tau);
}

std::vector<Complex> eigenvalues(Block a, Block vectors, Block left) {
    const Index n = a.rows;
    if (n == 0) return {};
    require_no_overflow(a);
    Spectrum<double> found(n);
    double unused = 0;
    const auto run = [&](Block m) {
        return call_with_workspace(table().dgeev, wanted(left), wanted(vectors), n, m.data,
                                   m.stride, found.real.data(), found.imag.data(),
                                   left.rows > 0 ? left.data : &unused, left.stride,
                                   vectors.rows > 0 ? vectors.data : &unused, vectors.stride);
    };
    if (Matrix scratch(a.view()); run(scratch) == 0) return found.values();

    // After the change of basis it would be too late to balance.
    std::vector<double> units(n);
    int edge = 0;
    call_for_info(table().dgebal, 'S', n, a.data, a.stride, &edge, &edge, units.data());
    RandomBasis<double> basis(a);
    require_convergence(run(a), qr_iteration);
    if (vectors.rows > 0) {
        detail::copy(basis.undo(vectors), vectors);
        undo_lapack_balance(vectors, units, found.imag);
    }
    if (left.rows > 0) {
        for (double& unit : units) unit = 1 / unit;
        detail::copy(basis.undo(left), left);
        undo_lapack_balance(left, units, found.imag);
    }
    return found.values();
}

std::vector<Complex> eigenvalues_in_single(MatrixView a) {
    const Index n = a.rows();
    if (n == 0) return {};
    Spectrum<float> found(n);
    Matrix given(a);
    const auto run = [&] {
        BasicMatrix<float> rounded(n, n);
        std::transform(given.data(), given.data() + (n * n), rounded.data(),
                       [](double x) { return static_cast<float>(x); });
        std::vector<float> work(64 * n);
        float unused = 0;
        return call_for_info(table().sgeev, 'N', 'N', n, rounded.data(), n, found.real.data(),
                             found.imag.data(), &unused, Index{1}, &unused, Index{1}, work.data(),
                             detail::length(work));
    };
    if (run() != 0) {
        const RandomBasis<double> basis(given);
        require_convergence(run(), qr_iteration);
    }
    return found.values();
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
    reduce_to_schur(a, vectors, [&] { return with_workspace<double>(run); });
    return found.values();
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
    reduce_to_schur(a, vectors, [&] { return with_workspace<Complex>(run); });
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
    detail::LongList<double> reals(1 + (5 * n) + (2 * n * n));
    return solve_hermitian<Complex>(n, n * n, [&](double* values, auto& work, auto& integers) {
        return call_for_info(table().zheevd, 'V', 'L', n, a.data, a.stride, values, work.data(),
                             detail::length(work), reals.data(), detail::length(reals),
                             integers.data(), detail::length(integers));
    });
}

}  // namespace polewright::lapack
