#include "core/matching.hpp"

#include <tuple>

#include "core/block.hpp"

namespace polewright::detail {
namespace {

constexpr Index nobody = -1;

/// The assignment problem by shortest augmenting paths (Jonker and Volgenant, "A shortest
/// augmenting path algorithm for dense and sparse linear assignment problems"), with costs computed
/// as needed.
class Assignment {
public:
    Assignment(const std::vector<Complex>& from, const std::vector<Complex>& to)
        : from_(from),
          to_(to),
          partner_(from.size(), nobody),
          owner_(to.size(), nobody),
          price_(to.size()),
          distance_(to.size()),
          reached_from_(to.size()),
          settled_(to.size()) {}

    void add(Index start) {
        std::fill(distance_.begin(), distance_.end(), infinity);
        std::fill(settled_.begin(), settled_.end(), false);
        Index end = settle_nearest(start, 0);
        while (owner_[end] != nobody) {
            end = settle_nearest(owner_[end], distance_[end] - cost(owner_[end], end));
        }
        for (Index j = 0; j < length(to_); ++j) {
            if (settled_[j]) price_[j] += distance_[end] - distance_[j];
        }
        while (end != nobody) {
            owner_[end] = reached_from_[end];
            std::swap(partner_[owner_[end]], end);
        }
    }

    const std::vector<Index>& partners() const { return partner_; }

private:
    double cost(Index i, Index j) const {
        const Complex gap = from_[i] - to_[j];
        return (gap.real() * gap.real()) + (gap.imag() * gap.imag()) + price_[j];
    }

    /// One step of Dijkstra's search. Among equals a free partner wins, which ends the search.
    Index settle_nearest(Index i, double offset) {
        Index best = nobody;
        for (Index j = 0; j < length(to_); ++j) {
            if (settled_[j]) continue;
            if (const double through = offset + cost(i, j); through < distance_[j]) {
                distance_[j] = through;
                reached_from_[j] = i;
            }
            if (best == nobody || distance_[j] < distance_[best] ||
                (distance_[j] == distance_[best] && owner_[j] == nobody)) {
                best = j;
            }
        }
        settled_[best] = true;
        return best;
    }

    const std::vector<Complex>& from_;
    const std::vector<Complex>& to_;
    std::vector<Index> partner_;
    std::vector<Index> owner_;
    std::vector<double> price_;
    std::vector<double> distance_;
    std::vector<Index> reached_from_;
    std::vector<bool> settled_;
};

/// If no two share their nearest partner, that is the best matching. Otherwise it is empty.
std::vector<Index> nearest_if_distinct(const std::vector<Complex>& from,
                                       const std::vector<Complex>& to) {
    std::vector<Index> order = first_indices(length(to));
    std::sort(order.begin(), order.end(),
              [&](Index i, Index j) { return to[i].real() < to[j].real(); });
    std::vector<Index> partners;
    std::vector<bool> taken(to.size());
    for (const Complex z : from) {
        const Index start = std::partition_point(order.begin(), order.end(),
                                                 [&](Index j) { return to[j].real() < z.real(); }) -
                            order.begin();
        double least = infinity;
        Index best = nobody;
        for (const Index step : {-1, 1}) {
            for (Index k = step < 0 ? start - 1 : start; k >= 0 && k < length(order); k += step) {
                const Complex gap = to[order[k]] - z;
                const double across = gap.real() * gap.real();
                if (across >= least) break;
                if (const double cost = across + (gap.imag() * gap.imag()); cost < least)
                    std::tie(least, best) = std::pair(cost, order[k]);
            }
        }
        if (best == nobody || taken[best]) return {};
        taken[best] = true;
        partners.push_back(best);
    }
    return partners;
}

}  // namespace

std::vector<Index> match_poles(std::vector<Complex> from, std::vector<Complex> to,
                               const Interrupt& interrupt) {
    const auto is_finite = [](Complex z) {
        return std::isfinite(z.real()) && std::isfinite(z.imag());
    };
    double largest = std::numeric_limits<double>::min();
    for (const auto* list : {&from, &to}) {
        for (const Complex pole : *list) {
            if (is_finite(pole)) largest = std::max(largest, rough_size(pole));
        }
    }
    const double factor = std::ldexp(1.0, -exponent_of(largest));
    // The search needs finite costs to end, so a pole that overflowed stands beyond all others.
    constexpr double far_away = 1e3;
    for (auto* list : {&from, &to}) {
        for (Complex& pole : *list) pole = is_finite(pole) ? pole * factor : far_away;
    }

    if (std::vector<Index> nearest = nearest_if_distinct(from, to); !nearest.empty())
        return nearest;
    Assignment assignment(from, to);
    for (Index i = 0; i < length(from); ++i) {
        assignment.add(i);
        if (interrupt) interrupt();
    }
    return assignment.partners();
}

bool power_sums_vanish(const std::vector<Complex>& values, double tol) {
    std::vector<Complex> powers(values.size(), 1.0);
    for (Index power = 0; power < length(values); ++power) {
        Complex sum = 0;
        for (Index k = 0; k < length(values); ++k) sum += powers[k] *= values[k];
        if (!(std::abs(sum) <= tol)) return false;
    }
    return true;
}

std::vector<Complex> without_nearest(const std::vector<Complex>& poles,
                                     const std::vector<Complex>& taken) {
    std::vector<bool> is_taken(poles.size());
    for (const Index i : match_poles(taken, poles)) is_taken[i] = true;
    std::vector<Complex> rest;
    for (Index i = 0; i < length(poles); ++i) {
        if (!is_taken[i]) rest.push_back(poles[i]);
    }
    return rest;
}

std::vector<Complex> take_shared(std::vector<Complex>& poles, std::vector<Complex>& others,
                                 const std::function<bool(Complex, Complex)>& agree) {
    std::vector<Complex> shared;
    std::vector<Complex> rest;
    for (const Complex pole : poles) {
        const auto nearest = std::min_element(
            others.begin(), others.end(),
            [=](Complex x, Complex y) { return rough_size(x - pole) < rough_size(y - pole); });
        const bool is_shared = nearest != others.end() && agree(pole, *nearest);
        (is_shared ? shared : rest).push_back(pole);
        if (is_shared) others.erase(nearest);
    }
    poles = std::move(rest);
    return shared;
}

}  // namespace polewright::detail
