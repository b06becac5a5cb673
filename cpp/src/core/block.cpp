#include "core/block.hpp"

#include <array>
#include <numeric>

namespace polewright::detail {
namespace {

using Pair = double __attribute__((vector_size(2 * sizeof(double))));

/// Independent partial results. A compiler may not reorder a floating-point reduction by itself.
using Partials = std::array<Pair, 4>;

/// Calls step(k, two entries of x), where k picks the partial result. The last pair may hold a
/// zero.
template <class Step>
void for_each_pair(const double* x, Index count, Step step) {
    Index i = 0;
    for (; i + 8 <= count; i += 8) {
#pragma GCC unroll 4
        for (Index k = 0; k < 4; ++k) step(k, Pair{x[i + (2 * k)], x[i + (2 * k) + 1]});
    }
    for (; i < count; ++i) step(0, Pair{x[i], 0});
}

Pair larger(Pair x, Pair y) { return x < y ? y : x; }

/// Sizes order as their bits do, with NaN above infinity.
double largest_of_few(MatrixView a) {
    std::uint64_t largest = 0;
    for (Index j = 0; j < a.cols(); ++j) {
        for (Index i = 0; i < a.rows(); ++i) largest = std::max(largest, size_bits(a(i, j)));
    }
    largest = std::min(largest, size_bits(infinity));
    double size = 0;
    std::memcpy(&size, &largest, sizeof size);
    return size;
}

double total(const Partials& partials) {
    const Pair sum = (partials[0] + partials[1]) + (partials[2] + partials[3]);
    return sum[0] + sum[1];
}

}  // namespace

std::vector<Index> first_indices(Index count) {
    std::vector<Index> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

Matrix submatrix(MatrixView a, const std::vector<Index>& rows, const std::vector<Index>& cols) {
    Matrix result(length(rows), length(cols));
    for (Index j = 0; j < result.cols(); ++j) {
        for (Index i = 0; i < result.rows(); ++i) result(i, j) = a(rows[i], cols[j]);
    }
    return result;
}

Matrix identity(Index order) {
    Matrix result(order, order);
    for (Index i = 0; i < order; ++i) result(i, i) = 1;
    return result;
}

Matrix side_by_side(MatrixView a, MatrixView b) {
    Matrix both(a.rows(), a.cols() + b.cols());
    copy(a, Block(both).part(0, 0, a.rows(), a.cols()));
    copy(b, Block(both).part(0, a.cols(), a.rows(), b.cols()));
    return both;
}

Matrix stacked(MatrixView top, MatrixView bottom) {
    Matrix both(top.rows() + bottom.rows(), top.cols());
    copy(top, Block(both).part(0, 0, top.rows(), top.cols()));
    copy(bottom, Block(both).part(top.rows(), 0, bottom.rows(), bottom.cols()));
    return both;
}

Matrix in_units(MatrixView m, const std::vector<int>& rows, const std::vector<int>& columns) {
    Matrix result(m);
    for (Index j = 0; j < m.cols(); ++j) {
        const int unit = columns.empty() ? 0 : columns[j];
        for (Index i = 0; i < m.rows(); ++i)
            result(i, j) = scale_binary(m(i, j), unit - (rows.empty() ? 0 : rows[i]));
    }
    return result;
}

Matrix uniform_matrix(Index rows, Index cols, std::uint64_t seed) {
    // SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators"). The
    // standard's engines take longer to seed than a small placement takes.
    const auto mixed = [](std::uint64_t x) {
        x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
        x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
        return x ^ (x >> 31U);
    };
    std::uint64_t state = mixed(seed);
    Matrix result(rows, cols);
    std::generate_n(result.data(), rows * cols, [&] {
        const auto bits = static_cast<std::int64_t>(mixed(state += 0x9E3779B97F4A7C15U) >> 12U);
        return ((static_cast<double>(bits) + 0.5) * 0x1p-51) - 1;
    });
    return result;
}

Matrix rounded_otherwise(MatrixView m, std::uint64_t seed) {
    Matrix result = uniform_matrix(m.rows(), m.cols(), seed);
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            const double x = m(i, j);
            const double next = std::nextafter(x, std::copysign(infinity, result(i, j)));
            const bool stays = x == 0 || std::abs(result(i, j)) < 0.5 || !std::isfinite(next);
            result(i, j) = stays ? x : next;
        }
    }
    return result;
}

Matrix perturbed(MatrixView m, double error, std::uint64_t seed) {
    if (error <= epsilon) return rounded_otherwise(m, seed);
    Matrix result = uniform_matrix(m.rows(), m.cols(), seed);
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) {
            const double next = m(i, j) * (1 + (error * result(i, j)));
            result(i, j) = std::isfinite(next) ? next : m(i, j);
        }
    }
    return result;
}

void set_to_zero(Block a) {
    for (Index j = 0; j < a.cols; ++j) std::fill_n(a.column(j), a.rows, 0.0);
}

void copy(MatrixView from, Block to) {
    // Bands of rows keep a transposing copy in cache.
    const Index band = from.row_stride() == 1 ? std::max<Index>(to.rows, 1) : 16;
    for (Index first = 0; first < to.rows; first += band) {
        const Index last = std::min(first + band, to.rows);
        for (Index j = 0; j < to.cols; ++j) {
            for (Index i = first; i < last; ++i) to(i, j) = from(i, j);
        }
    }
}

void scale_binary(Block a, int exponent) {
    while (exponent != 0) {
        const int step = std::clamp(exponent, -1000, 1000);
        const double factor = scale_binary(1.0, step);
        for (Index j = 0; j < a.cols; ++j) {
            for (Index i = 0; i < a.rows; ++i) a(i, j) *= factor;
        }
        exponent -= step;
    }
}

double largest_entry(MatrixView a) {
    if (a.rows() == 0 || a.cols() == 0) return 0;
    if (a.rows() < 8 && a.cols() < 8) return largest_of_few(a);
    if (a.row_stride() != 1) a = a.transposed();
    Partials largest{};
    Partials poison{};  // 0 * x is NaN unless x is finite
    const auto step = [&](Index k, Pair x) {
        largest[k] = larger(largest[k], larger(x, -x));
        poison[k] += 0 * x;
    };
    for (Index j = 0; j < a.cols(); ++j) {
        if (a.row_stride() == 1) {
            for_each_pair(&a(0, j), a.rows(), step);
        } else {
            for (Index i = 0; i < a.rows(); ++i) step(0, Pair{a(i, j), 0});
        }
    }
    if (total(poison) != 0) return infinity;
    const Pair top = larger(larger(largest[0], largest[1]), larger(largest[2], largest[3]));
    return std::max(top[0], top[1]);
}

double absolute_sum(const double* x, Index count) {
    Partials sums{};
    for_each_pair(x, count, [&](Index k, Pair y) { sums[k] += larger(y, -y); });
    return total(sums);
}

int normalize(Block a) {
    const double largest = largest_entry(a);
    const int exponent = largest == 0 ? 0 : exponent_of(largest);
    scale_binary(a, -exponent);
    return exponent;
}

double frobenius_norm(Block a) {
    if (a.rows < 8) {
        double sum = 0;
        for (Index j = 0; j < a.cols; ++j) {
            double column = 0;
            for (Index i = 0; i < a.rows; ++i) column += a(i, j) * a(i, j);
            sum += column;
        }
        return std::sqrt(sum);
    }
    Partials sums{};
    for (Index j = 0; j < a.cols; ++j) {
        for_each_pair(a.column(j), a.rows, [&](Index k, Pair x) { sums[k] += x * x; });
    }
    return std::sqrt(total(sums));
}

double orthogonalize(ComplexBlock a, Index j, Index rows) {
    for (Index pass = 0; pass < 2 * j; ++pass) {  // twice is enough
        Complex along = 0;
        for (Index i = 0; i < rows; ++i) along += std::conj(a(i, pass % j)) * a(i, j);
        for (Index i = 0; i < a.rows; ++i) a(i, j) -= along * a(i, pass % j);
    }
    return frobenius_norm(a.part(0, j, rows, 1));
}

void divide_by_triangle(Block g, MatrixView t) {
    for (Index j = 0; j < g.cols; ++j) {
        for (Index i = 0; i < g.rows; ++i) {
            for (Index k = 0; k < j; ++k) g(i, j) -= g(i, k) * t(k, j);
            g(i, j) /= t(j, j);
        }
    }
}

double frobenius_norm(ComplexBlock a) {
    return frobenius_norm(
        Block(reinterpret_cast<double*>(a.data), 2 * a.rows, a.cols, 2 * a.stride));
}

double size_of(MatrixView m) {
    Matrix scaled(m);
    const int exponent = normalize(scaled);
    return std::min(scale_binary(frobenius_norm(scaled), exponent), 0x1p1023);
}

}  // namespace polewright::detail
