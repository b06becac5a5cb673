// Candidates come from single linkage, from the whole spectrum down. One is accepted if its block,
// less its mean, is nilpotent within the threshold; otherwise it is cut at its widest link.
#include "structure/clusters.hpp"

#include "lapack/lapack.hpp"

namespace polewright::detail {
namespace {

/// An eigenvalue, and its distance from the nearest of those before it.
struct Link {
    Index index;
    double length;
};

/// In the order of Prim's algorithm every cluster of single linkage is a range.
std::vector<Link> linkage_order(const std::vector<Complex>& values) {
    std::vector<Link> links(values.size());
    for (Index i = 0; i < length(values); ++i) links[i] = {i, infinity};
    for (auto next = links.begin(); next != links.end(); ++next) {
        std::iter_swap(next, std::min_element(next, links.end(),
                                              [](Link x, Link y) { return x.length < y.length; }));
        for (auto later = next + 1; later != links.end(); ++later) {
            later->length =
                std::min(later->length, std::norm(values[later->index] - values[next->index]));
        }
    }
    return links;
}

/// A triangular block with just these eigenvalues, whose indices ascend.
ComplexMatrix block_of(SchurForm<Complex>& form, const std::vector<Index>& members,
                       const Interrupt& interrupt) {
    const Group span{members.front(), members.back() - members.front() + 1};
    SchurForm<Complex> part{
        copy_of(span.diagonal_block(form.t)), {}, std::vector<Complex>(span.count)};
    std::vector<Index> labels(span.count, 1);
    for (const Index i : members) labels[i - span.first] = 0;
    return copy_of(gather(part, labels, interrupt).front().diagonal_block(part.t));
}

bool has_zero_diagonal(const ComplexMatrix& m, double threshold) {
    for (Index i = 0; i < m.rows(); ++i) {
        if (std::abs(m(i, i)) > threshold) return false;
    }
    return true;
}

/// Fills in the blocks and gaps of a triangular `m` by deflating one null space after another.
/// False if it is not nilpotent, unless its diagonal shows that it must be.
bool run_staircase(ComplexMatrix m, double threshold, JordanEigenvalue& item,
                   const Interrupt& interrupt) {
    const bool is_nilpotent = has_zero_diagonal(m, threshold);
    for (Index most = m.rows(); m.rows() > 0;) {
        if (interrupt) interrupt();
        const Index k = m.rows();
        ComplexMatrix scratch = m;
        lapack::ComplexSvd svd = lapack::svd(scratch);
        Index nullity = std::count_if(svd.values.begin(), svd.values.end(),
                                      [=](double value) { return value <= threshold; });
        if (nullity == 0 && !is_nilpotent) return false;
        nullity = std::clamp<Index>(nullity, 1, most);
        item.discarded = std::max(item.discarded, svd.values[k - nullity]);
        if (nullity < k) item.kept = std::min(item.kept, svd.values[k - nullity - 1]);

        // Each block that is still growing gains one; a lone one gains all that is left.
        if (item.block_sizes.empty()) item.block_sizes.resize(nullity);
        if (nullity == 1 && is_nilpotent) {
            item.block_sizes[0] += k;
            break;
        }
        for (Index j = 0; j < nullity; ++j) ++item.block_sizes[j];
        const ComplexBlock rest = ComplexBlock(svd.right_adjoint).part(0, 0, k - nullity, k);
        m = lapack::product<Complex>({rest}, {m});
        m = lapack::product<Complex>({m}, {rest, true});
        most = nullity;
    }
    return true;
}

std::optional<JordanEigenvalue> try_cluster(SchurForm<Complex>& form,
                                            const std::vector<Index>& members, double norm,
                                            double threshold, const Interrupt& interrupt) {
    const auto size = static_cast<double>(members.size());
    // Conjugates are adjacent, so their imaginary parts cancel exactly.
    const double first = form.values[members[0]].real();
    Complex sum;
    for (const Index i : members) sum += form.values[i] - first;
    JordanEigenvalue item;
    item.eigenvalue = first + (sum / size);
    if (members.size() == 1) return JordanEigenvalue{item.eigenvalue, {1}};

    // The square of a nilpotent matrix has no trace, which rules out most candidates at no cost.
    Complex trace;
    for (const Index i : members)
        trace += (form.values[i] - item.eigenvalue) * (form.values[i] - item.eigenvalue);
    if (std::abs(trace) > 4 * size * threshold * norm) return {};

    ComplexMatrix block = block_of(form, members, interrupt);
    add_to_diagonal(block, -item.eigenvalue);
    if (!run_staircase(std::move(block), threshold, item, interrupt)) return {};
    return item;
}

/// To first order, a change in A moves an eigenvalue by up to its projector's norm times as much.
void measure_separations(SchurForm<Complex>& form, const std::vector<Index>& labels,
                         std::vector<Cluster>& clusters, const Interrupt& interrupt) {
    const std::vector<Group> groups = gather(form, labels, interrupt);
    InvariantBases<Complex> bases = invariant_bases(form.t, groups, interrupt);
    for (const Group group : groups)
        clusters[group.label].projector_norm = bases.projector_norm(group);
    for (Cluster& one : clusters) {
        for (const Cluster& other : clusters) {
            if (&other == &one) continue;
            const double distance =
                std::sqrt(std::norm(one.item.eigenvalue - other.item.eigenvalue));
            one.item.separation =
                std::min(one.item.separation,
                         distance / (2 * std::min(one.projector_norm, other.projector_norm)));
        }
    }
}

}  // namespace

std::vector<Cluster> find_clusters(SchurForm<Complex> form, double norm, double threshold,
                                   const Interrupt& interrupt) {
    const std::vector<Link> links = linkage_order(form.values);
    std::vector<Cluster> clusters;
    std::vector<Index> labels(links.size());
    std::vector<Group> ranges{{0, length(links)}};
    while (!ranges.empty()) {
        const Group range = ranges.back();
        ranges.pop_back();
        std::vector<Index> members;
        double widest = 0;
        for (Index k = range.first; k < range.end(); ++k) {
            members.push_back(links[k].index);
            if (k > range.first) widest = std::max(widest, links[k].length);
        }
        std::sort(members.begin(), members.end());
        if (auto item = try_cluster(form, members, norm, threshold, interrupt)) {
            for (const Index i : members) labels[i] = length(clusters);
            clusters.push_back({std::move(*item)});
            continue;
        }
        // Cutting every link of that width treats conjugates alike.
        for (Index k = range.first; k < range.end(); ++k) {
            if (k == range.first || links[k].length == widest) ranges.push_back({k, 0});
            ++ranges.back().count;
        }
    }
    measure_separations(form, labels, clusters, interrupt);
    return clusters;
}

}  // namespace polewright::detail
