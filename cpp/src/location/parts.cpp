#include "location/parts.hpp"

#include "core/block.hpp"
#include "core/validate.hpp"
#include "location/proof.hpp"

namespace polewright::detail {
namespace {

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
std::vector<CountedPart> count_parts(BasicMatrixView<T> a, const Region& region,
                                     const Interrupt& interrupt) {
    require_square(a, "A");
    std::vector<Index> order;
    std::vector<char> seen(a.rows());
    for (Index i = 0; i < a.rows(); ++i) search_from(i, a, seen, order);
    std::reverse(order.begin(), order.end());
    seen.assign(a.rows(), 0);

    std::vector<CountedPart> parts;
    for (const Index start : order) {
        std::vector<Index> states;
        search_from(start, a.transposed(), seen, states);
        if (states.empty()) continue;
        std::sort(states.begin(), states.end());
        BasicMatrix<T> block(length(states), length(states));
        for (Index j = 0; j < block.cols(); ++j) {
            for (Index i = 0; i < block.rows(); ++i) block(i, j) = a(states[i], states[j]);
        }
        parts.push_back({std::move(states), prove_count(std::move(block), region, interrupt)});
    }
    return parts;
}

template std::vector<CountedPart> count_parts(MatrixView, const Region&, const Interrupt&);
template std::vector<CountedPart> count_parts(ComplexMatrixView, const Region&, const Interrupt&);

}  // namespace polewright::detail
