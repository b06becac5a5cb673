#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

int half_rounded_down(int x) { return (x - (x < 0 ? 1 : 0)) / 2; }

int median(std::vector<int>& values) {
    const auto middle = values.begin() + (length(values) / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/// The exponent of the strongest coupling from state j to another and back, as a geometric mean.
int round_trip_exponent(MatrixView a, Index j) {
    int rate = absent;
    for (Index i = 0; i < a.rows(); ++i) {
        if (i == j || a(i, j) == 0 || a(j, i) == 0) continue;
        rate = std::max(rate, half_rounded_down(exponent_of(a(i, j)) + exponent_of(a(j, i))));
    }
    return rate;
}

/// A multiple of the identity has no part in the dynamics, which may be far slower than it.
int rate_beside(double center, Block a, const std::vector<Complex>& poles,
                std::vector<int>& rates) {
    const auto from_center = [center](Complex z) {
        return exponent_or_absent(rough_size((z / 2.0) - (center / 2)));
    };
    rates.clear();
    for (Index j = 0; j < a.rows; ++j) {
        rates.push_back(std::max(from_center(a(j, j)), round_trip_exponent(a, j)));
    }
    for (const Complex pole : poles) rates.push_back(from_center(pole));
    rates.erase(std::remove(rates.begin(), rates.end(), absent), rates.end());
    const int own = exponent_of(center);
    return rates.empty() ? own : std::max(median(rates), own - 20);
}

int mean_exponent(Block a) {
    double sum = 0;
    double count = 0;
    for (Index j = 0; j < a.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) {
            if (a(i, j) == 0) continue;
            sum += exponent_of(a(i, j));
            count += 1;
        }
    }
    return count == 0 ? 0 : static_cast<int>(std::floor(sum / count));
}

}  // namespace

int rate_of_state(MatrixView a, Index state, double center) {
    const double own = a(state, state) - center;
    return own == 0 ? round_trip_exponent(a, state) : exponent_of(own);
}

double common_diagonal(Block a, std::vector<double>& scratch) {
    if (a.rows < 2) return 0;
    scratch.resize(a.rows);
    for (Index i = 0; i < a.rows; ++i) scratch[i] = a(i, i);
    const auto middle = scratch.begin() + (a.rows / 2);
    std::nth_element(scratch.begin(), middle, scratch.end());
    const auto is_near = [&](double x) {
        return std::abs((x / 2) - (*middle / 2)) <= std::abs(*middle) / 16;
    };
    return 2 * std::count_if(scratch.begin(), scratch.end(), is_near) > a.rows ? *middle : 0;
}

double dominant_diagonal(MatrixView a, const std::vector<Complex>& poles) {
    if (a.rows() < 2) return 0;
    for (const double center : {1.0, a(0, 0)}) {
        const auto is_near = [=](Complex z) {
            return rough_size(z - center) <= std::abs(center) / 4;
        };
        Index near = 0;
        while (near < a.rows() && is_near(a(near, near))) ++near;
        if (near == a.rows() && std::all_of(poles.begin(), poles.end(), is_near)) return center;
    }
    return 0;
}

void remove_center(Block a, double center) {
    for (Index i = 0; i < a.rows; ++i) {
        a(i, i) -= center;
        if (std::abs(a(i, i)) <= 4 * epsilon * std::abs(center)) a(i, i) = 0;
    }
}

int typical_rate(Block a, const std::vector<Complex>& poles, double center,
                 std::vector<int>& scratch) {
    scratch.clear();
    for (Index j = 0; j < a.cols; ++j) scratch.push_back(rate_of_state(a, j));
    for (const Complex pole : poles) scratch.push_back(exponent_or_absent(rough_size(pole)));
    scratch.erase(std::remove(scratch.begin(), scratch.end(), absent), scratch.end());
    if (scratch.empty()) return mean_exponent(a);
    const int rate = median(scratch);
    return center == 0 ? rate : std::min(rate, rate_beside(center, a, poles, scratch));
}

}  // namespace polewright::detail
