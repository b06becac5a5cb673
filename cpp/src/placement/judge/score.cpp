#include "placement/judge/score.hpp"

#include "core/matching.hpp"

namespace polewright::detail {
namespace {

constexpr double allowed_scatter = 0.10;  // for a member of a cluster
constexpr double repeated = 1e-6;         // requested poles this close form one cluster

/// Rounding a Jordan block of this order scatters its poles by several percent however well it is
/// conditioned. No such request is sound, so its members get no allowance.
constexpr Index unsound_multiplicity = 10;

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

Cluster measure(const std::vector<Index>& members, const std::vector<Complex>& achieved,
                const Target& target) {
    Cluster cluster{members[0], length(members), 0, 0, 0, 0};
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

}  // namespace

Clusters find_clusters(const std::vector<Complex>& poles, const std::vector<double>& scales) {
    Clusters clusters;
    clusters.reserve(poles.size());
    for (Index i = 0; i < length(poles); ++i) {
        const auto home = std::find_if(clusters.begin(), clusters.end(), [&](const auto& members) {
            return rough_size(poles[i] - poles[members[0]]) <= repeated * scales[members[0]];
        });
        (home == clusters.end() ? clusters.emplace_back() : *home).push_back(i);
    }
    return clusters;
}

Score::Score(const std::vector<Complex>& values, const Target& target, const Clusters& clusters,
             const Interrupt& interrupt)
    : partner(match_poles(target.poles, values, interrupt)) {
    poles.reserve(partner.size());
    for (const Index k : partner) poles.push_back(values[k]);
    for (const std::vector<Index>& members : clusters) {
        const Cluster cluster = measure(members, poles, target);
        pole_error = std::max(pole_error, cluster.scatter);
        miss = std::max(miss, cluster.miss);
        if (cluster.severity > worst.severity) worst = cluster;
    }
    find_lost_stability(target, *this);
}

}  // namespace polewright::detail
