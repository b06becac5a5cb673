#include "reduction/system_units.hpp"

#include <array>

#include "core/entries.hpp"
#include "lapack/lapack.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {

SystemUnits fit_system_units(MatrixView a, MatrixView b, MatrixView c, MatrixView d) {
    const Index n = a.rows();
    // The unknowns are the units of the states, the inputs, the outputs and time.
    Matrix whole = stacked(side_by_side(a, b), side_by_side(c, d));
    remove_center(Block(whole).part(0, 0, n, n), dominant_diagonal(a));
    const Index time = whole.cols() + c.rows();
    Matrix normal(time + 1, time + 1);
    Matrix sums(time + 1, 1);
    add_to_diagonal(normal, 1e-6);
    for (Index j = 0; j < whole.cols(); ++j) {
        for (Index i = 0; i < whole.rows(); ++i) {
            if (whole(i, j) == 0) continue;
            const std::array<std::pair<Index, double>, 3> terms{
                {{j, -1}, {i < n ? i : i + b.cols(), 1}, {time, i < n ? 1 : 0}}};
            for (const auto& [row, sign] : terms) {
                sums(row, 0) += sign * exponent_of(whole(i, j));
                for (const auto& [column, other] : terms) normal(row, column) += sign * other;
            }
        }
    }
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
