#include "reduction/system_units.hpp"

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

struct Tally {
    double count = 0;
    double sum = 0;

    void add(int exponent) {
        count += 1;
        sum += exponent;
    }
};

}  // namespace

SystemUnits fit_system_units(MatrixView a, MatrixView b, MatrixView c, MatrixView d) {
    const Index n = a.rows();
    // The unknowns are the units of the states, the inputs, the outputs and time.
    Matrix whole = stacked(side_by_side(a, b), side_by_side(c, d));
    remove_center(Block(whole).part(0, 0, n, n), dominant_diagonal(a));
    const Index time = whole.cols() + c.rows();
    Matrix normal(time + 1, time + 1);
    Matrix sums(time + 1, 1);
    // An entry asks that its exponent be the unit of its row, less that of its column, plus that of
    // time if its row is a state's. These are the normal equations, in the lower triangle.
    std::vector<Tally> rows(whole.rows());
    const auto unknown = [&](Index i) { return i < n ? i : i + b.cols(); };
    for (Index j = 0; j < whole.cols(); ++j) {
        Tally column;
        Index timed = 0;
        for (Index i = 0; i < whole.rows(); ++i) {
            if (whole(i, j) == 0) continue;
            const int exponent = exponent_of(whole(i, j));
            rows[i].add(exponent);
            column.add(exponent);
            normal(unknown(i), j) = -1;
            if (i < n) ++timed;
        }
        normal(j, j) = (2 * normal(j, j)) + column.count;
        normal(time, j) = -static_cast<double>(timed);
        sums(j, 0) = -column.sum;
    }
    for (Index j = 0; j < time; ++j) {
        for (Index i = j + 1; i < time; ++i) normal(i, j) += normal(j, i);
    }
    for (Index i = 0; i < whole.rows(); ++i) {
        normal(unknown(i), unknown(i)) += rows[i].count;
        sums(unknown(i), 0) += rows[i].sum;
        if (i >= n) continue;
        normal(time, i) += rows[i].count;
        normal(time, time) += rows[i].count;
        sums(time, 0) += rows[i].sum;
    }
    add_to_diagonal(normal, 1e-6);
    std::vector<int> states(n);
    if (!lapack::solve_positive_definite(normal, sums)) return {states, 1};
    for (Index i = 0; i < n; ++i) states[i] = static_cast<int>(std::lround(sums(i, 0)));
    const double largest =
        std::max({largest_entry(in_units(a, states, states)),
                  largest_entry(in_units(b, states, {})), largest_entry(in_units(c, {}, states))});
    if (largest == infinity) states.assign(n, 0);
    return {states, std::exp2(std::clamp(sums(time, 0), -500.0, 500.0))};
}

}  // namespace polewright::detail
