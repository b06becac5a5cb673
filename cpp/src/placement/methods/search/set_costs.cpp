#include "placement/methods/search/set_costs.hpp"

#include "core/entries.hpp"
#include "core/matching.hpp"
#include "lapack/lapack.hpp"
#include "placement/problem/regions.hpp"
#include "spectrum/small_eigenvalues.hpp"

namespace polewright::detail {
namespace {

SetMember without_descriptor(const SetMember& plant) {
    Reduction pair = standard_form(plant.a, plant.b, plant.e);
    return {std::move(pair.a), std::move(pair.b), plant.c, plant.d};
}

/// Empty if the loop overflows or has no solution.
std::optional<std::vector<Complex>> loop_poles(const PlantView& plant, MatrixView gain) {
    Matrix closed = plant.closed_by(plant.without_feedthrough(gain));
    if (!(largest_entry(closed) < 0x1p900)) return {};
    return small_eigenvalues(std::move(closed));
}

/// By one step of inverse iteration.
ComplexMatrix null_direction(ComplexMatrix nearly_singular) {
    ComplexMatrix x = as_complex(uniform_matrix(nearly_singular.rows(), 1, 1));
    lapack::solve(nearly_singular, x);
    if (largest_entry(as_doubles(x)) < infinity) normalize(as_doubles(x));
    return x;
}

void keep_higher(WorkingSet::Peak& peak, const WorkingSet::Peak& other) {
    if (other.value > peak.value) peak = other;
}

}  // namespace

WorkingSet::WorkingSet(const Problem& problem, Refusal refuse)
    : problem_(problem),
      request_(*problem.plants),
      refuse_(std::move(refuse)),
      has_joined_(request_.set.plants.size()) {
    for (const SetMember& plant : request_.set.plants)
        divided_.push_back(plant.e ? std::optional(without_descriptor(plant)) : std::nullopt);
}

const SetMember& WorkingSet::standard(Index k) const {
    const std::optional<SetMember>& own = divided_[k];
    return own ? *own : request_.set.plants[k];
}

OutputModel WorkingSet::model_of(Index k, double shift, const std::vector<Complex>& poles) const {
    SetMember plant = request_.typical.value_or(standard(k));
    add_to_diagonal(plant.a, -shift);
    Problem one = problem_.for_member(plant);
    one.poles = poles;
    return OutputModel(one);
}

WorkingSet::Term WorkingSet::term_for(const SetMember& standard, std::string name,
                                      std::optional<Index> index) const {
    const Problem one = problem_.for_member(standard);
    Term term{std::move(name), index, OutputModel(one)};
    if (has_pole_outside(term.model.fixed.all(), problem_.regions)) refuse_(term, one);
    return term;
}

void WorkingSet::add(const SetMember& plant, std::string name, std::optional<Index> index) {
    terms_.push_back(term_for(plant.e ? without_descriptor(plant) : plant, std::move(name), index));
    if (index) has_joined_[*index] = true;
    for (const Complex pole : terms_.back().model.fixed.all())
        fixed_depth_ = std::min(fixed_depth_, problem_.regions[0].depth(pole));
}

void WorkingSet::refuse_if_fixed() const {
    for (Index k = 0; k < length(divided_); ++k) {
        if (!has_joined_[k]) term_for(standard(k), request_.name_of(k), k);
    }
}

WorkingSet::Peaks WorkingSet::peaks_of(const std::vector<Complex>& poles,
                                       std::optional<Index> index, MatrixView gain) const {
    Peaks found;
    for (const Region& region : problem_.regions) {
        Peak& peak = &region == problem_.regions.data() ? found.first : found.others;
        for (const Complex pole : poles)
            keep_higher(peak, {-region.depth(pole), nullptr, pole, &region});
    }
    if (request_.shortfall && index)
        keep_higher(found.others,
                    {shortfall_weight * request_.shortfall(*index, gain, nullptr), nullptr, 0});
    return found;
}

WorkingSet::Peaks WorkingSet::peaks(MatrixView gain, const Term& term) const {
    const OutputPlant& plant = term.model.plant;
    std::optional<std::vector<Complex>> poles = loop_poles(plant.view(), plant.from_user(gain));
    if (!poles) return {{infinity, &term, 0}, {infinity, &term, 0}};
    for (Complex& pole : *poles) pole = plant.to_user(pole);
    if (!term.model.fixed.by_pattern.empty())
        poles = without_nearest(*poles, term.model.fixed.by_pattern);
    Peaks found = peaks_of(*poles, term.index, gain);
    found.first.term = found.others.term = &term;
    return found;
}

WorkingSet::Peaks WorkingSet::peaks(MatrixView gain) const {
    Peaks all;
    for (const Term& term : terms_) {
        const Peaks own = peaks(gain, term);
        keep_higher(all.first, own.first);
        keep_higher(all.others, own.others);
    }
    return all;
}

/// A change E in the gain moves a pole by -(y' L E R x) / (y' x), for its eigenvectors y and x.
bool WorkingSet::add_gradient(const Peak& peak, MatrixView gain, double weight,
                              Matrix& gradient) const {
    if (!std::isfinite(peak.value)) return false;
    Matrix pull(gain.rows(), gain.cols());
    if (peak.region == nullptr) {
        request_.shortfall(peak.term->index.value(), gain, &pull);
        add_multiple(weight * shortfall_weight, pull, gradient);
        return largest_entry(gradient) < infinity;
    }
    const OutputPlant& plant = peak.term->model.plant;
    const Matrix direct = plant.view().without_feedthrough(plant.from_user(gain));
    ComplexMatrix shifted = as_complex(plant.view().closed_by(direct));
    const Complex pole = plant.from_user(peak.pole);
    add_to_diagonal(shifted, -pole - (0x1p-44 * (rough_size(pole) + 0x1p-10)));
    const ComplexMatrix y = null_direction(ComplexMatrix(shifted.view().transposed()));
    const ComplexMatrix x = null_direction(std::move(shifted));
    Complex overlap = 0;
    for (Index i = 0; i < x.rows(); ++i) overlap += y(i, 0) * x(i, 0);
    const auto [before, after] = plant.view().around_gain(direct);
    const ComplexMatrix driven = lapack::product(as_complex(before.view().transposed()), y);
    const ComplexMatrix seen = lapack::product(as_complex(after), x);
    const Complex factor = std::conj(inward_at(*peak.region, peak.pole)) / overlap;
    for (Index j = 0; j < pull.cols(); ++j) {
        for (Index i = 0; i < pull.rows(); ++i)
            pull(i, j) = (factor * driven(i, 0) * seen(j, 0)).real();
    }
    add_multiple(weight / plant.from_user_rate(1), plant.from_user(pull), gradient);
    return largest_entry(gradient) < infinity;
}

bool WorkingSet::admit(MatrixView gain, const std::function<double(const Peaks&)>& excess) {
    std::vector<std::pair<double, Index>> failing;
    for (Index k = 0; k < length(divided_); ++k) {
        if (has_joined_[k]) continue;
        if (problem_.options.interrupt) problem_.options.interrupt();
        const SetMember& plant = standard(k);
        const auto poles = loop_poles({plant.a, plant.b, plant.c, plant.d}, gain);
        const double amount = poles ? excess(peaks_of(*poles, k, gain)) : infinity;
        if (amount > 0) failing.emplace_back(-amount, k);
    }
    std::sort(failing.begin(), failing.end());
    failing.resize(std::min<std::size_t>(failing.size(), terms_.empty() ? 1 : 2));
    for (const auto& [amount, k] : failing) add(standard(k), request_.name_of(k), k);
    return !failing.empty();
}

}  // namespace polewright::detail
