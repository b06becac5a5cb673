#include "lapack/call.hpp"
#include "lapack/lapack.hpp"

namespace polewright::lapack {
namespace {

constexpr const char* qz_iteration = "the QZ iteration for the eigenvalues";

/// Eigenvalues as LAPACK returns them.
struct Quotients {
    std::vector<double> real;
    std::vector<double> imag;
    std::vector<double> below;

    explicit Quotients(Index n) : real(n), imag(n), below(n) {}

    std::vector<Complex> values() const {
        std::vector<Complex> values(real.size());
        for (std::size_t i = 0; i < real.size(); ++i) {
            const bool is_second = i > 0 && imag[i] < 0;
            values[i] = is_second ? std::conj(values[i - 1]) : Complex(real[i], imag[i]) / below[i];
            if (!std::isfinite(values[i].real() + values[i].imag())) values[i] = detail::infinity;
        }
        return values;
    }

    std::vector<Quotient> quotients() const {
        std::vector<Quotient> pairs(real.size());
        for (std::size_t i = 0; i < real.size(); ++i) pairs[i] = {{real[i], imag[i]}, below[i]};
        return pairs;
    }
};

Quotients real_pencil_schur(Block a, Block e, Block q, Block z) {
    Quotients found(a.rows);
    if (a.rows == 0) return found;
    int unused = 0;
    const auto run = [&](double* work, Index size) {
        return call_for_info(table().dgges, 'V', 'V', 'N', nullptr, a.rows, a.data, a.stride,
                             e.data, e.stride, &unused, found.real.data(), found.imag.data(),
                             found.below.data(), q.data, q.stride, z.data, z.stride, work, size,
                             &unused);
    };
    require_convergence(with_workspace<double>(run), qz_iteration);
    return found;
}

}  // namespace

std::vector<Complex> pencil_eigenvalues(Block a, Block e, Block right) {
    if (a.rows == 0) return {};
    Quotients found(a.rows);
    double unused = 0;
    const char job = right.rows > 0 ? 'V' : 'N';
    if (job == 'N') right = {&unused, 1, 1, 1};
    require_convergence(
        call_with_workspace(table().dggev, 'N', job, a.rows, a.data, a.stride, e.data, e.stride,
                            found.real.data(), found.imag.data(), found.below.data(), &unused,
                            Index{1}, right.data, right.stride),
        qz_iteration);
    return found.values();
}

std::vector<Quotient> pencil_schur(Block a, Block e, Block q, Block z) {
    return real_pencil_schur(a, e, q, z).quotients();
}

std::vector<Quotient> pencil_schur(ComplexBlock a, ComplexBlock e, ComplexBlock q, ComplexBlock z) {
    const Index n = a.rows;
    if (n == 0) return {};
    std::vector<Complex> above(n);
    std::vector<Complex> below(n);
    std::vector<double> real_work(8 * n);
    int unused = 0;
    const auto run = [&](Complex* work, Index size) {
        return call_for_info(table().zgges, 'V', 'V', 'N', nullptr, n, a.data, a.stride, e.data,
                             e.stride, &unused, above.data(), below.data(), q.data, q.stride,
                             z.data, z.stride, work, size, real_work.data(), &unused);
    };
    require_convergence(with_workspace<Complex>(run), qz_iteration);
    std::vector<Quotient> values(n);
    for (Index k = 0; k < n; ++k) values[k] = {above[k], below[k]};
    return values;
}

PencilSchur::PencilSchur(Matrix a, Matrix e)
    : s(std::move(a)),
      t(std::move(e)),
      q(s.rows(), s.rows()),
      z(q),
      values(real_pencil_schur(s, t, q, z).values()) {}

bool PencilSchur::move(Index from, Index to) {
    const Index n = s.rows();
    std::vector<double> work((4 * n) + 16);
    return call_for_info(table().dtgexc, Index{1}, Index{1}, n, s.data(), n, t.data(), n, q.data(),
                         n, z.data(), n, from + 1, to + 1, work.data(), detail::length(work)) == 0;
}

bool PencilSchur::reorder(const std::vector<int>& leading) {
    const Index n = s.rows();
    if (n == 0) return true;
    Quotients found(n);
    std::vector<double> work((4 * n) + 16);
    std::array<double, 4> unused{};
    int count = 0;
    int integer_work = 0;
    const int info =
        call_for_info(table().dtgsen, Index{0}, Index{1}, Index{1}, leading.data(), n, s.data(), n,
                      t.data(), n, found.real.data(), found.imag.data(), found.below.data(),
                      q.data(), n, z.data(), n, &count, unused.data(), &unused[1], &unused[2],
                      work.data(), detail::length(work), &integer_work, Index{1});
    values = found.values();
    return info == 0;
}

}  // namespace polewright::lapack
