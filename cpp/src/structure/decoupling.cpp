#include "structure/decoupling.hpp"

#include "structure/hermitian.hpp"

namespace polewright::detail {
namespace {

void join(std::vector<Index>& labels, Index i, Index j) {
    const Index from = labels[j];
    const Index to = labels[i];
    if (from != to) std::replace(labels.begin(), labels.end(), from, to);
}

/// The eigenvalue nearest to z, among those not in `excluded`.
Index nearest_to(Complex z, const std::vector<Complex>& values, Group excluded) {
    Index best = -1;
    for (Index j = 0; j < length(values); ++j) {
        if (j >= excluded.first && j < excluded.end()) continue;
        if (best < 0 || std::norm(values[j] - z) < std::norm(values[best] - z)) best = j;
    }
    return best;
}

std::vector<Index> first_labels(const std::vector<Complex>& values, double gap) {
    std::vector<Index> labels = first_indices(length(values));
    for (Index i = 0; i < length(values); ++i) {
        join(labels, i, nearest_to(std::conj(values[i]), values, {}));
        for (Index j = 0; j < i; ++j) {
            if (std::norm(values[i] - values[j]) <= gap * gap) join(labels, i, j);
        }
    }
    return labels;
}

void join_to_neighbour(Group group, const std::vector<Complex>& values,
                       std::vector<Index>& labels) {
    std::pair<double, Index> best{infinity, 0};
    for (Index i = group.first; i < group.end(); ++i) {
        const Index j = nearest_to(values[i], values, group);
        best = std::min(best, {std::norm(values[i] - values[j]), j});
    }
    join(labels, group.first, best.second);
}

/// Rounding scatters a defective eigenvalue over a ring, around its copies in shorter chains. The
/// projector that parts them may be modest, but it is an accident of rounding and spoils the
/// condition. So a tight group takes in what lies within its own diameter, while the block stays
/// small enough to be solved directly.
void join_surrounded(Group group, const std::vector<Complex>& values, double norm,
                     std::vector<Index>& labels) {
    constexpr Index largest_block = 20;
    if (group.count >= largest_block) return;
    // A chain of length k has a ring of radius eps^(1/k) |A|. Those beyond 7 are too wide to tell.
    const double longest = static_cast<double>(std::min<Index>(group.count, 7));
    const double widest_ring = 2 * std::pow(16 * epsilon, 1 / longest) * norm;
    const auto members = [&](Index i) {
        return std::count(labels.begin(), labels.end(), labels[i]);
    };
    for (Index i = group.first; i < group.end(); ++i) {
        double diameter = 0;
        for (Index j = group.first; j < group.end(); ++j) {
            const double apart = std::abs(values[i] - values[j]);
            if (apart <= widest_ring) diameter = std::max(diameter, apart);
        }
        for (Index j = 0; diameter > 0 && j < length(values); ++j) {
            if (std::norm(values[i] - values[j]) <= diameter * diameter &&
                members(i) + members(j) <= largest_block)
                join(labels, i, j);
        }
    }
}

/// The second pass mends the first, which squares the condition.
template <class T>
void orthonormalize(BasicBlock<T> u) {
    for (int pass = 0; pass < 2; ++pass) {
        BasicMatrix<T> old = copy_of(u);
        Spectral<T> gram(lapack::product<T>({old, true}, {old}));
        const double least = epsilon * gram.norm();
        BasicMatrix<T> factor =
            gram.apply([=](double x) { return 1 / std::sqrt(std::max(x, least)); });
        lapack::update(T(1), {old}, {factor}, T(0), u);
    }
}

}  // namespace

template <class T>
Decoupling<T> decouple(const BasicMatrix<T>& a, double gap, double largest_projector,
                       const Interrupt& interrupt) {
    SchurForm<T> form = schur_form(a, true);
    std::vector<Index> labels = first_labels(form.values, gap);
    const double norm = std::sqrt(inner(form.t, form.t));
    while (true) {
        Decoupling<T> result{{}, gather(form, labels, interrupt), {}};
        InvariantBases<T> bases = invariant_bases(form.t, result.groups, interrupt);
        for (const Group group : result.groups) {
            std::fill_n(labels.begin() + group.first, group.count, group.label);
            result.projector_norms.push_back(bases.projector_norm(group));
        }
        const std::vector<Index> before = labels;
        for (Index g = 0; g < length(result.groups); ++g) {
            if (result.groups.size() > 1 && result.projector_norms[g] > largest_projector)
                join_to_neighbour(result.groups[g], form.values, labels);
        }
        if (labels != before) continue;
        for (const Group group : result.groups) join_surrounded(group, form.values, norm, labels);
        if (labels != before) continue;
        result.u = lapack::product<T>({form.z}, {bases.left});
        for (const Group group : result.groups) orthonormalize(group.columns(result.u));
        return result;
    }
}

template Decoupling<double> decouple(const Matrix&, double, double, const Interrupt&);
template Decoupling<Complex> decouple(const ComplexMatrix&, double, double, const Interrupt&);

}  // namespace polewright::detail
