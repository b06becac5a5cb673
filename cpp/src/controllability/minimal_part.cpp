#include "controllability/minimal_part.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "reduction/paths.hpp"
#include "reduction/rates.hpp"
#include "reduction/system_units.hpp"

namespace polewright::detail {
namespace {

std::vector<int> negated(std::vector<int> exponents) {
    for (int& exponent : exponents) exponent = -exponent;
    return exponents;
}

std::vector<int> marks(const std::vector<Index>& members, Index count) {
    std::vector<int> marked(count);
    for (const Index i : members) marked[i] = 1;
    return marked;
}

/// Those of the decomposition that split off a part by rounding or, if both did, halfway between
/// theirs.
std::vector<int> common_units(const Decomposition& inputs, const Decomposition& outputs) {
    const std::vector<int>& first = inputs.scaling.states;
    const std::vector<int> second = negated(outputs.scaling.states);
    const Index n = length(first);
    const std::vector<int> reached = marks(inputs.reached, n);
    const std::vector<int> seen = marks(outputs.reached, n);
    Index sum = 0;
    Index shared = 0;
    for (Index i = 0; i < n; ++i) {
        if (reached[i] == 0 || seen[i] == 0) continue;
        sum += first[i] - second[i];
        ++shared;
    }
    const auto offset = static_cast<int>(sum / std::max<Index>(shared, 1));
    std::vector<int> units = first;
    for (Index i = 0; i < n; ++i) {
        if (seen[i] == 0) continue;
        if (reached[i] == 0 || inputs.is_structural()) {
            units[i] = second[i] + offset;
        } else if (!outputs.is_structural()) {
            units[i] += (second[i] + offset - first[i]) / 2;
        }
    }
    return units;
}

/// The decomposition again, with its balancing begun from `units`. It stands if it agrees. The
/// balancing is firm, since a projection would mix graded states and lose the small ones.
void repeat_in_units(MatrixView a, MatrixView b, const std::vector<int>& units,
                     const Interrupt& interrupt, Decomposition& split) {
    Decomposition again = decompose_once(in_units(a, units, units), in_units(b, units, {}),
                                         split.tol, Balancing::firm, interrupt);
    if (again.dimension() != split.dimension() || again.reached != split.reached) return;
    for (Index i = 0; i < length(units); ++i) again.scaling.states[i] += units[i];
    again.margin = std::max(again.margin, split.margin);
    split = std::move(again);
}

/// An orthonormal basis of what a decomposition's inputs reach, for states in other `units`.
Matrix reached_space(const Decomposition& split, const std::vector<int>& units) {
    const std::vector<Index>& states = split.reached;
    const Index count = split.dimension();
    Matrix basis = identity(count);
    if (!split.is_structural()) {
        std::vector<int> change;
        change.reserve(states.size());
        for (const Index i : states) change.push_back(units[i] - split.scaling.states[i]);
        const int least = *std::min_element(change.begin(), change.end());
        for (int& exponent : change) exponent -= least;
        basis = in_units(submatrix(split.basis, states, first_indices(count)), change, {});
        std::vector<double> tau(count);
        lapack::factor_qr(basis, tau.data());
        lapack::form_q(basis, count, tau.data());
    }
    Matrix whole(length(units), count);
    for (Index j = 0; j < count; ++j) {
        for (Index i = 0; i < length(states); ++i) whole(states[i], j) = basis(i, j);
    }
    return whole;
}

/// Returns the states that are `reached` and not `revealed`.
std::vector<Index> select_states(MatrixView a, MatrixView b, MatrixView c,
                                 const std::vector<Index>& reached,
                                 const std::vector<Index>& revealed, MinimalPart& result) {
    const std::vector<int> seen = marks(revealed, a.rows());
    std::vector<Index> kept;
    std::vector<Index> unseen;
    for (const Index i : reached) (seen[i] != 0 ? kept : unseen).push_back(i);
    std::sort(kept.begin(), kept.end());
    const Matrix all = identity(a.rows());
    const std::vector<Index> rows = first_indices(a.rows());
    result.spaces = {std::vector<int>(a.rows()), submatrix(all, rows, kept),
                     submatrix(all, rows, unseen), submatrix(all, rows, revealed)};
    result.a = submatrix(a, kept, kept);
    result.b = submatrix(b, kept, first_indices(b.cols()));
    result.c = submatrix(c, first_indices(c.rows()), kept);
    return unseen;
}

/// Splits `reached` by its angles with the revealed space.
void split_by_angles(const Matrix& reached, MinimalPart& result) {
    HiddenSpaces& spaces = result.spaces;
    const Index n = reached.rows();
    const Index count = reached.cols();
    const Index seen = spaces.revealed.cols();
    if (seen == n || count == 0) {
        spaces.kept = reached;
        spaces.unseen = Matrix(n, 0);
        return;
    }
    Matrix cosines(std::max(seen, count), count);
    lapack::multiply(1, spaces.revealed.view().transposed(), reached, 0,
                     Block(cosines).part(0, 0, seen, count));
    Matrix turn;
    const std::vector<double> values = lapack::singular_values(cosines, nullptr, &turn);
    // A subspace is less certain than the matrix, by the gaps between the poles.
    RankDecisions decisions(std::sqrt(std::max(result.tol, epsilon)) / 10);
    Index rank = 0;
    for (const double value : values) rank += decisions.is_zero(value, 1) ? 0 : 1;
    result.margin = std::min(result.margin, decisions.margin());
    const Matrix turned = lapack::product(reached, turn.view().transposed());
    spaces.kept = Matrix(part(turned, 0, 0, n, rank));
    spaces.unseen = Matrix(part(turned, 0, rank, n, count - rank));
}

/// `basis`' M, where a column that is left with only rounding becomes zero.
Matrix onto(const Matrix& basis, Matrix m, double tol) {
    Matrix result = lapack::product(basis.view().transposed(), m);
    for (Index j = 0; j < m.cols(); ++j) {
        const Block column = Block(result).part(0, j, result.rows(), 1);
        if (largest_entry(column) <= tol * largest_entry(Block(m).part(0, j, m.rows(), 1)))
            set_to_zero(column);
    }
    return result;
}

}  // namespace

std::vector<Complex> MinimalPart::hidden_poles() const {
    std::vector<Complex> poles = uncontrollable;
    poles.insert(poles.end(), unobservable.begin(), unobservable.end());
    return poles;
}

MinimalPart linked_part(MatrixView a, MatrixView b, MatrixView c) {
    const auto poles_of = [&](const std::vector<Index>& states) {
        Matrix block = submatrix(a, states, states);
        return lapack::eigenvalues(block);
    };
    const Reach inputs = follow_paths(a, b);
    const Reach outputs = follow_paths(a.transposed(), c.transposed());
    MinimalPart result;
    result.unobservable = poles_of(select_states(a, b, c, inputs.reached, outputs.reached, result));
    result.uncontrollable = poles_of(inputs.cut_off);
    return result;
}

MinimalPart minimal_part(MatrixView a, MatrixView b, MatrixView c, std::optional<double> tol,
                         const Interrupt& interrupt, bool computed) {
    const auto decomposed = [&](MatrixView states, MatrixView links) {
        return computed ? decompose_once(states, links, tol, Balancing::none, interrupt)
                        : decompose(states, links, tol, interrupt);
    };
    Decomposition inputs = decomposed(a, b);
    Decomposition outputs = decomposed(a.transposed(), c.transposed());
    if (!computed && (!inputs.is_structural() || !outputs.is_structural())) {
        // A projection is accurate only beside the norm, so it needs units that suit B and C too.
        const std::vector<int> first = fit_system_units(a, b, c, Matrix(c.rows(), b.cols())).states;
        repeat_in_units(a, b, first, interrupt, inputs);
        repeat_in_units(a.transposed(), c.transposed(), negated(first), interrupt, outputs);
    }
    MinimalPart result;
    result.tol = inputs.tol;
    result.margin = std::min(inputs.margin, outputs.margin);
    result.uncontrollable = inputs.rounded_fixed_poles();
    result.is_projected = !inputs.is_structural() || !outputs.is_structural();
    HiddenSpaces& spaces = result.spaces;
    if (result.is_projected) {
        spaces.units = common_units(inputs, outputs);
        spaces.revealed = reached_space(outputs, negated(spaces.units));
        split_by_angles(reached_space(inputs, spaces.units), result);
    } else {
        select_states(a, b, c, inputs.reached, outputs.reached, result);
    }

    // The center of a sampled plant stays out of the products, which would round beside it.
    Matrix scaled = in_units(a, spaces.units, spaces.units);
    const double center = dominant_diagonal(a);
    add_to_diagonal(scaled, -center);
    const auto restricted = [&](const Matrix& basis) {
        Matrix block = lapack::product(basis.view().transposed(), lapack::product(scaled, basis));
        if (result.is_projected && largest_entry(block) <= 8 * epsilon * largest_entry(scaled))
            set_to_zero(block);
        add_to_diagonal(block, center);
        require_in_range(block, "the reduced system");
        return block;
    };
    if (result.is_projected) {
        result.a = restricted(spaces.kept);
        result.b = onto(spaces.kept, in_units(b, spaces.units, {}), result.tol);
        const Matrix seen =
            onto(spaces.kept, in_units(c.transposed(), negated(spaces.units), {}), result.tol);
        result.c = Matrix(seen.view().transposed());
        require_in_range(side_by_side(result.b, seen), "the reduced system");
    }
    if (spaces.unseen.cols() == 0) return result;
    // The decomposition's own values are the cleaner.
    Matrix block = restricted(spaces.unseen);
    const std::vector<Complex> known = outputs.rounded_fixed_poles();
    for (const Index k : match_poles(lapack::eigenvalues(block), known, interrupt))
        result.unobservable.push_back(known[k]);
    return result;
}

}  // namespace polewright::detail
