#include "core/block.hpp"

#include <array>

namespace polewright::detail {
namespace {

/// Independent partial results, so that the compiler may keep them in vectors.
constexpr Index ways = 8;

template <class Step>
void for_each_way(const double* x, Index count, Step step) {
    Index i = 0;
    for (; i + ways <= count; i += ways) {
        for (Index k = 0; k < ways; ++k) step(k, x[i + k]);
    }
    for (; i < count; ++i) step(0, x[i]);
}

}  // namespace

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
        const double factor = std::ldexp(1.0, step);
        for (Index j = 0; j < a.cols; ++j) {
            for (Index i = 0; i < a.rows; ++i) a(i, j) *= factor;
        }
        exponent -= step;
    }
}

double largest_entry(MatrixView a) {
    if (a.rows() == 0 || a.cols() == 0) return 0;
    if (a.row_stride() != 1) a = a.transposed();
    std::array<double, ways> largest{};
    std::array<double, ways> poison{};  // 0 * x is NaN unless x is finite
    const auto step = [&](Index k, double x) {
        largest[k] = std::max(largest[k], std::abs(x));
        poison[k] += 0 * x;
    };
    for (Index j = 0; j < a.cols(); ++j) {
        if (a.row_stride() == 1) {
            for_each_way(&a(0, j), a.rows(), step);
        } else {
            for (Index i = 0; i < a.rows(); ++i) step(0, a(i, j));
        }
    }
    for (const double x : poison) {
        if (x != 0) return infinity;
    }
    return *std::max_element(largest.begin(), largest.end());
}

int normalize(Block a) {
    const double largest = largest_entry(a);
    const int exponent = largest == 0 ? 0 : exponent_of(largest);
    scale_binary(a, -exponent);
    return exponent;
}

double frobenius_norm(Block a) {
    std::array<double, ways> sums{};
    for (Index j = 0; j < a.cols; ++j) {
        for_each_way(a.column(j), a.rows, [&](Index k, double x) { sums[k] += x * x; });
    }
    double total = 0;
    for (const double sum : sums) total += sum;
    return std::sqrt(total);
}

}  // namespace polewright::detail
