// Under a change G of the pair, let the basis become I + P, with P block lower triangular, so that
// the staircase keeps its zeros and its links. The determinant of that basis is a polynomial in the
// entries, and vanishes on every uncontrollable pair. So with one of those at distance d, a random
// G gives P entries near |G| / d, and t times smaller ones only about once in t draws.
#include "controllability/steadiness.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// Columns of A taken together, so that the zeros under them can be skipped.
constexpr Index band = 32;

/// For a matrix of full row rank. It is empty if rounding denies that rank.
Matrix right_inverse(MatrixView link) {
    const Index rank = link.rows();
    Matrix q(link.transposed());
    std::vector<double> tau(rank);
    lapack::factor_qr(q, tau.data());
    Matrix triangle(rank, rank);
    for (Index j = 0; j < rank; ++j) std::copy_n(&q(0, j), j + 1, &triangle(0, j));
    lapack::form_q(q, rank, tau.data());
    if (!lapack::invert(triangle)) return {};
    return lapack::product(q, triangle.view().transposed());
}

}  // namespace

bool is_steady(MatrixView a, MatrixView b, const std::vector<Index>& sizes, PairNorms norms,
               double tol, const Interrupt& interrupt) {
    const Index n = a.rows();
    // The second limit leaves weak modes to the test that reports their margin.
    const double limit = 1 / std::max(1e4 * tol, 1e-5 / static_cast<double>(n));
    Matrix p(n, n);
    Index first = 0;
    Index width = b.cols();
    for (const Index size : sizes) {
        const Index rows = n - first;
        const Index previous = first - width;
        // What G + A P - P A leaves under the diagonal, for the next columns of P to cancel.
        Matrix rest = uniform_matrix(rows, width, static_cast<std::uint64_t>(first) + 1);
        multiply_entries<double>(rest, first == 0 ? norms.b : norms.a);
        if (first > 0) {
            for (Index j = previous; j < n; j += band) {
                const Index count = std::min(band, n - j);
                const Index nonzero = std::min(n, j + count + (2 * width)) - first;
                lapack::multiply(1, part(a, first, j, nonzero, count),
                                 part(p, j, previous, count, width), 1,
                                 Block(rest).part(0, 0, nonzero, width));
            }
            lapack::multiply(-1, part(p, first, 0, rows, first), part(a, 0, previous, first, width),
                             1, rest);
        }
        const Matrix inverse = right_inverse(first == 0 ? part(b, 0, 0, size, width)
                                                        : part(a, first, previous, size, width));
        if (inverse.rows() == 0) return false;
        const Block columns = Block(p).part(first, first, rows, size);
        lapack::multiply(1, rest, inverse, 0, columns);
        if (largest_entry(columns) > limit) return false;
        first += size;
        width = size;
        if (interrupt) interrupt();
    }
    return true;
}

}  // namespace polewright::detail
