#include "placement/evaluate/score.hpp"

#include "core/matching.hpp"

namespace polewright::detail {
namespace {

/// Deadbeat control asks that the state come to rest, not that the poles stay together. It does if
/// their polynomial is z^k to rounding.
bool comes_to_rest(const std::vector<Index>& members, const std::vector<Complex>& achieved,
                   const Target& target) {
    const TimeBase time = target.time;
    const double scale = target.scales[members[0]];
    if (std::abs(target.poles[members[0]]) > nearly_zero * scale) return false;
    if (!time.discrete && (time.declared || !in_closed_unit_disk(target.poles))) return false;
    const double unit = time.discrete ? 1 : std::min(scale, 1.0);
    std::vector<Complex> values;
    values.reserve(members.size());
    for (const Index i : members) values.push_back(achieved[i] / unit);
    return power_sums_vanish(values, nearly_zero);
}

PoleCluster measure(const std::vector<Index>& members, const std::vector<Complex>& achieved,
                    const Target& target) {
    PoleCluster cluster{members[0], length(members), 0, 0, 0, 0};
    Complex sum = 0;
    for (const Index i : members) {
        const Complex error = (achieved[i] - target.poles[i]) / target.scales[i];
        sum += error;
        if (std::abs(error) >= cluster.scatter) {
            cluster.scatter = std::abs(error);
            cluster.farthest = achieved[i];
        }
    }
    cluster.miss = std::min(cluster.scatter, std::abs(sum) / static_cast<double>(cluster.size));
    const double allowed = cluster.size < unsound_multiplicity ? allowed_scatter : allowed_miss;
    cluster.severity = cluster.miss / allowed_miss;
    if (cluster.scatter <= allowed || !comes_to_rest(members, achieved, target))
        cluster.severity = std::max(cluster.severity, cluster.scatter / allowed);
    return cluster;
}

/// Near the edge of stability a miss far below 1% can matter. Unless the user says which, time is
/// taken as whichever makes the request stable.
void find_lost_stability(const Target& target, Score& score) {
    for (const bool discrete : {false, true}) {
        bool stable = !target.time.declared || discrete == target.time.discrete;
        for (Index i = 0; stable && i < length(target.poles); ++i) {
            const double rounding = discrete ? 16 * epsilon : 0;
            stable = stability_depth(target.poles[i], discrete) >
                     std::max(1e-12 * target.scales[i], rounding);
        }
        if (!stable) continue;
        score.unstable_in_steps = discrete;
        for (Index i = 0; !score.unstable && i < length(target.poles); ++i) {
            if (!(stability_depth(score.poles[i], discrete) > 0)) score.unstable = i;
        }
        return;
    }
}

/// Far poles are drawn in, since beside their distance the others could not be told apart.
std::vector<Complex> within_reach(std::vector<Complex> values, const Target& target) {
    double reach = 0x1p-500;
    for (Index i = 0; i < length(target.poles); ++i)
        reach = std::max({reach, rough_size(target.poles[i]), target.scales[i]});
    reach = std::min(1e3 * reach, 0x1p1000);
    for (Complex& value : values) {
        if (rough_size(value) > reach) value *= reach / rough_size(value);
    }
    return values;
}

}  // namespace

Clusters find_clusters(const std::vector<Complex>& poles, const std::vector<double>& scales) {
    Clusters clusters;
    clusters.reserve(poles.size());
    for (Index i = 0; i < length(poles); ++i) {
        const auto home = std::find_if(clusters.begin(), clusters.end(), [&](const auto& members) {
            return rough_size(poles[i] - poles[members[0]]) <= same_cluster * scales[members[0]];
        });
        (home == clusters.end() ? clusters.emplace_back() : *home).push_back(i);
    }
    return clusters;
}

Score::Score(std::vector<Complex> values, const Target& target, const Interrupt& interrupt,
             bool is_accurate) {
    // A pencil's infinite poles.
    for (Complex& value : values) value = rough_size(value) < infinity ? value : -0x1p1000;
    partner = match_poles(target.poles, within_reach(values, target), interrupt);
    poles.reserve(partner.size());
    for (const Index k : partner) poles.push_back(values[k]);
    for (Index k = 0; poles.size() < values.size() && k < length(values); ++k) {
        if (std::find(partner.begin(), partner.end(), k) == partner.end())
            free_poles.push_back(values[k]);
    }
    std::vector<Complex> seen = poles;
    for (Index k = 0, i = length(poles) - length(target.uncertainties); i < length(poles); ++i) {
        const double error = std::abs(seen[i] - target.poles[i]);
        const double uncertainty = target.uncertainties[k++];
        if (error > undoubted_error * target.scales[i] && error <= uncertainty &&
            (!is_accurate || uncertainty == infinity))
            seen[i] = target.poles[i];
    }
    for (const std::vector<Index>& members : find_clusters(target.poles, target.scales)) {
        const PoleCluster cluster = measure(members, seen, target);
        pole_error = std::max(pole_error, cluster.scatter);
        miss = std::max(miss, cluster.miss);
        if (cluster.severity > worst.severity) worst = cluster;
    }
    find_lost_stability(target, *this);
}

double Score::typical_error(const Target& target) const {
    double sum = 0;
    for (Index i = 0; i < length(poles); ++i)
        sum +=
            std::log((std::abs(poles[i] - target.poles[i]) / target.scales[i]) + (100 * epsilon));
    return std::exp(sum / std::max(static_cast<double>(poles.size()), 1.0));
}

}  // namespace polewright::detail
