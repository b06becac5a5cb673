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

/// Appends the unseen states that `start` reaches, each after all those that it leads to.
template <class T>
void search_from(Index start, BasicMatrixView<T> a, std::vector<char>& seen,
                 std::vector<Index>& finished) {
    if (seen[start] != 0) return;
    seen[start] = 1;
    std::vector<std::pair<Index, Index>> path{{start, 0}};
    while (!path.empty()) {
        auto& [state, next] = path.back();
        while (next < a.rows() && (seen[next] != 0 || a(next, state) == T(0))) ++next;
        if (next == a.rows()) {
            finished.push_back(state);
            path.pop_back();
        } else {
            seen[next] = 1;
            path.emplace_back(Index{next}, 0);
        }
    }
}

}  // namespace

// Kosaraju's two searches.
template <class T>
std::vector<std::vector<Index>> irreducible_blocks(BasicMatrixView<T> a) {
    std::vector<Index> order;
    std::vector<char> seen(a.rows());
    for (Index i = 0; i < a.rows(); ++i) search_from(i, a, seen, order);
    seen.assign(a.rows(), 0);
    std::vector<std::vector<Index>> blocks;
    for (auto start = order.rbegin(); start != order.rend(); ++start) {
        if (seen[*start] != 0) continue;
        search_from(*start, a.transposed(), seen, blocks.emplace_back());
        std::sort(blocks.back().begin(), blocks.back().end());
    }
    std::reverse(blocks.begin(), blocks.end());
    return blocks;
}

template std::vector<std::vector<Index>> irreducible_blocks(MatrixView);
template std::vector<std::vector<Index>> irreducible_blocks(ComplexMatrixView);

Reach follow_paths(MatrixView a, MatrixView b, double cutoff) {
    const std::vector<bool> is_reached = reached_states(a, b, cutoff);
    Reach reach;
    for (Index i = 0; i < a.rows(); ++i)
        (is_reached[i] ? reach.reached : reach.cut_off).push_back(i);
    return reach;
}

}  // namespace polewright::detail
