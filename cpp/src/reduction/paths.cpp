#include "reduction/paths.hpp"

namespace polewright::detail {
namespace {

std::vector<bool> reached_states(MatrixView a, MatrixView b, double cutoff) {
    const Index n = a.rows();
    std::vector<double> row_floors(n);
    for (Index i = 0; cutoff > 0 && i < n; ++i) {
        row_floors[i] = cutoff * largest_entry(part(a, i, 0, 1, n));
    }
    std::vector<bool> reached(n);
    std::vector<Index> queue;
    const auto follow = [&](MatrixView column, bool is_input) {
        const double floor = cutoff > 0 ? cutoff * largest_entry(column) : 0;
        for (Index i = 0; i < n; ++i) {
            if (reached[i]) continue;
            if (std::abs(column(i, 0)) <= (is_input ? floor : std::min(floor, row_floors[i])))
                continue;
            reached[i] = true;
            queue.push_back(i);
        }
    };
    for (Index k = 0; k < b.cols(); ++k) follow(part(b, 0, k, n, 1), true);
    for (Index next = 0; next < length(queue) && length(queue) < n; ++next) {
        follow(part(a, 0, queue[next], n, 1), false);
    }
    return reached;
}

}  // namespace

Reach follow_paths(MatrixView a, MatrixView b, double cutoff) {
    const std::vector<bool> is_reached = reached_states(a, b, cutoff);
    Reach reach;
    for (Index i = 0; i < a.rows(); ++i)
        (is_reached[i] ? reach.reached : reach.cut_off).push_back(i);
    return reach;
}

}  // namespace polewright::detail
