#include "spectrum/small_eigenvalues.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// From here on LAPACK's blocked iteration is faster.
constexpr Index largest_small_order = 100;

/// Osborne's iteration, in powers of two.
void even_out_rows_and_columns(Block a) {
    bool moved = true;
    for (int sweep = 0; moved && sweep < 30; ++sweep) {
        moved = false;
        for (Index i = 0; i < a.rows; ++i) {
            double row = 0;
            double column = 0;
            for (Index j = 0; j < a.rows; ++j) {
                row += std::abs(a(i, j));
                column += std::abs(a(j, i));
            }
            if (std::min(row, column) < 0x1p-300) continue;
            const int exponent = (exponent_of(row) - exponent_of(column)) / 2;
            if (exponent == 0) continue;
            moved = true;
            const double factor = scale_binary(1.0, exponent);
            for (Index j = 0; j < a.rows; ++j) {
                a(i, j) /= factor;
                a(j, i) *= factor;
            }
        }
    }
}

void reflect_to_hessenberg(Block a) {
    const Index n = a.rows;
    std::vector<double> sums(n);
    for (Index k = 0; k + 2 < n; ++k) {
        double* const v = a.column(k);
        double tail = 0;
        for (Index i = k + 2; i < n; ++i) tail += v[i] * v[i];
        if (tail > 0x1p-900) {
            const double top = -std::copysign(std::sqrt(tail + (v[k + 1] * v[k + 1])), v[k + 1]);
            v[k + 1] -= top;
            const double factor = 1 / (top * v[k + 1]);
            std::fill(sums.begin(), sums.end(), 0.0);
            for (Index j = k + 1; j < n; ++j) {
                double* const x = a.column(j);
                double along = 0;
                for (Index i = k + 1; i < n; ++i) along += v[i] * x[i];
                along *= factor;
                for (Index i = k + 1; i < n; ++i) x[i] += along * v[i];
                for (Index i = 0; i < n; ++i) sums[i] += x[i] * v[j];
            }
            for (Index j = k + 1; j < n; ++j) {
                const double share = factor * v[j];
                for (Index i = 0; i < n; ++i) a(i, j) += share * sums[i];
            }
            v[k + 1] = top;
        }
        std::fill(v + k + 2, v + n, 0.0);
    }
}

/// The similarity on `Size` states from k on that takes (x, y, z) to a multiple of (1, 0, 0),
/// within the states `top` to `last`.
template <int Size>
void reflect_bulge(Block h, Index k, Index top, Index last, double x, double y, double z) {
    const double norm = std::copysign(std::sqrt((x * x) + (y * y) + (z * z)), x);
    if (!(std::abs(norm) > 0x1p-480)) return;
    const double inverse = 1 / (x + norm);
    const double first = (x + norm) / norm;
    const double second = y * inverse;
    const double third = z * inverse;
    const auto reflect = [=](double* p, Index step) {
        double sum = p[0] + (second * p[step]);
        if constexpr (Size == 3) sum += third * p[2 * step];
        sum *= first;
        p[0] -= sum;
        p[step] -= sum * second;
        if constexpr (Size == 3) p[2 * step] -= sum * third;
    };
    if (k > top) {
        h(k, k - 1) = -norm;
        for (int i = 1; i < Size; ++i) h(k + i, k - 1) = 0;
    }
    for (Index j = k; j <= last; ++j) reflect(&h(k, j), 1);
    const Index end = std::min(k + 3, last);
    for (Index i = top; i <= end; ++i) reflect(&h(i, k), h.stride);
}

/// Francis's double step, with the eigenvalues of the last 2 by 2 block as its shifts.
void chase_bulge(Block h, Index top, Index last) {
    const double near = h(top, top) - h(last - 1, last - 1);
    const double far = h(top, top) - h(last, last);
    const double below = h(top + 1, top);
    const double x =
        (near * far) - (h(last, last - 1) * h(last - 1, last)) + (h(top, top + 1) * below);
    const double y = below * (far + (h(top + 1, top + 1) - h(last - 1, last - 1)));
    reflect_bulge<3>(h, top, top, last, x, y, below * h(top + 2, top + 1));
    for (Index k = top + 1; k + 1 < last; ++k)
        reflect_bulge<3>(h, k, top, last, h(k, k - 1), h(k + 1, k - 1), h(k + 2, k - 1));
    reflect_bulge<2>(h, last - 1, top, last, h(last - 1, last - 2), h(last, last - 2), 0);
}

std::pair<Complex, Complex> block_eigenvalues(Block h, Index k) {
    const double corner = h(k + 1, k + 1);
    const double half = (h(k, k) - corner) / 2;
    const double coupling = h(k, k + 1) * h(k + 1, k);
    const double discriminant = (half * half) + coupling;
    const double root = std::sqrt(std::abs(discriminant));
    if (discriminant <= 0) return {{corner + half, root}, {corner + half, -root}};
    const double far = half + std::copysign(root, half);
    return {corner + far, corner - (coupling / far)};
}

/// False if it stalls, which LAPACK's exceptional shifts then deal with.
bool iterate_to_eigenvalues(Block h, std::vector<Complex>& values) {
    int steps = 0;
    for (Index last = h.rows - 1; last >= 0;) {
        Index top = last;
        while (top > 0 && std::abs(h(top, top - 1)) >
                              epsilon * (std::abs(h(top, top)) + std::abs(h(top - 1, top - 1))))
            --top;
        if (top > 0) h(top, top - 1) = 0;
        if (top + 1 < last) {
            if (++steps > 40) return false;
            chase_bulge(h, top, last);
            continue;
        }
        values[last] = h(last, last);
        if (top < last) std::tie(values[top], values[last]) = block_eigenvalues(h, top);
        last = top - 1;
        steps = 0;
    }
    return true;
}

}  // namespace

std::vector<Complex> small_eigenvalues(Matrix a) {
    if (a.rows() > largest_small_order || !(largest_entry(a) < 0x1p300))
        return lapack::eigenvalues(a);
    even_out_rows_and_columns(a);
    const int exponent = normalize(a);
    reflect_to_hessenberg(a);
    std::vector<Complex> values(a.rows());
    if (!iterate_to_eigenvalues(a, values)) values = lapack::eigenvalues(a);
    for (Complex& value : values) value = scale_binary(value, exponent);
    return values;
}

}  // namespace polewright::detail
