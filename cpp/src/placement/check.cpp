#include "placement/check.hpp"

#include "core/matching.hpp"
#include "core/text.hpp"
#include "core/validate.hpp"
#include "lapack/lapack.hpp"
#include "placement/eigenvectors.hpp"
#include "reduction/balance.hpp"
#include "reduction/rates.hpp"

namespace polewright::detail {
namespace {

constexpr double allowed_miss = 0.01;     // for a pole, or the mean of a repeated pole's cluster
constexpr double allowed_scatter = 0.10;  // for a member of a cluster
constexpr double repeated = 1e-6;         // requested poles this close form one cluster
constexpr double nearly_zero = 1.5e-8;    // the scatter of a computed double zero

/// Rounding a Jordan block of this order scatters its poles by several percent however well it is
/// conditioned. No such request is sound, so its members get no allowance.
constexpr Index unsound_multiplicity = 10;

/// The size against which the error of each pole is measured.
std::vector<double> pole_scales(MatrixView a, const std::vector<Complex>& requested,
                                const Interrupt& interrupt) {
    std::vector<double> scales;
    scales.reserve(requested.size());
    for (const Complex pole : requested) scales.push_back(std::min(std::abs(pole), 0x1p1023));
    const double largest = *std::max_element(scales.begin(), scales.end());
    const double size = balanced_norm(a, interrupt) / std::sqrt(static_cast<double>(a.rows()));
    // In a stiff system a slow pole is no zero, so the slowest rate says what is.
    double slowest = size;
    for (Index j = 0; j < a.rows(); ++j) {
        if (const int rate = rate_of_state(a, j); rate != absent)
            slowest = std::min(slowest, std::ldexp(1.0, rate));
    }
    double floor = size == 0 ? 1 : size;
    if (largest > nearly_zero * slowest) {
        floor = largest;
        for (const double scale : scales) {
            if (scale > nearly_zero * std::min(largest, slowest)) floor = std::min(floor, scale);
        }
    }
    for (double& scale : scales) scale = std::max(scale, floor);
    return scales;
}

/// How the achieved poles lie around one requested pole and its repetitions.
struct Cluster {
    Complex requested;
    Index size = 0;
    Complex farthest;
    double scatter = 0;
    double miss = 0;

    double severity() const {
        const double allowed = size < unsound_multiplicity ? allowed_scatter : allowed_miss;
        return std::max(miss / allowed_miss, scatter / allowed);
    }
};

std::vector<std::vector<Index>> find_clusters(const std::vector<Complex>& requested,
                                              const std::vector<double>& scales) {
    std::vector<std::vector<Index>> clusters;
    for (Index i = 0; i < length(requested); ++i) {
        const auto home = std::find_if(clusters.begin(), clusters.end(), [&](const auto& members) {
            return rough_size(requested[i] - requested[members[0]]) <=
                   repeated * scales[members[0]];
        });
        (home == clusters.end() ? clusters.emplace_back() : *home).push_back(i);
    }
    return clusters;
}

Cluster worst_cluster(const std::vector<std::vector<Index>>& clusters,
                      const std::vector<Complex>& requested, const std::vector<Complex>& achieved,
                      const std::vector<double>& scales) {
    Cluster worst;
    for (const std::vector<Index>& members : clusters) {
        Cluster cluster{requested[members[0]], length(members), 0, 0, 0};
        Complex sum = 0;
        for (const Index i : members) {
            const Complex error = (achieved[i] - requested[i]) / scales[i];
            sum += error;
            if (std::abs(error) >= cluster.scatter) {
                cluster.scatter = std::abs(error);
                cluster.farthest = achieved[i];
            }
        }
        cluster.miss = std::abs(sum) / static_cast<double>(cluster.size);
        if (cluster.severity() > worst.severity()) worst = cluster;
    }
    return worst;
}

std::string percent(double fraction) {
    return to_text(100 * fraction, fraction >= 1 && fraction < 100 ? 4 : 2) + "%";
}

std::string explain(const Cluster& cluster) {
    if (cluster.severity() <= 1) return {};
    const std::string pole = to_text(cluster.requested);
    if (cluster.miss <= allowed_miss) {
        const std::string k = std::to_string(cluster.size);
        return "the pole " + pole + " is repeated " + k +
               " times, and the achieved poles scatter " + "around it by up to " +
               percent(cluster.scatter) + ", though their mean is right. " +
               "A repeated pole forms a Jordan block, which a rounding error of size e splits by " +
               "about e^(1/" + k + ") even when the gain is exact; distinct poles scatter less";
    }
    return "the pole " + pole + " was requested, but the closed loop has " +
           to_text(cluster.farthest) + ", which is " + percent(cluster.scatter) +
           " away. It is so sensitive " +
           "that rounding moves its poles, as happens when many poles move far or close " +
           "together, or when the pair is nearly uncontrollable";
}

/// Near the edge of stability a miss far below 1% can matter. The request does not say whether time
/// is continuous or discrete, so it is taken as whichever makes the request stable.
std::string explain_lost_stability(const std::vector<Complex>& requested,
                                   const std::vector<Complex>& achieved,
                                   const std::vector<double>& scales) {
    for (const bool discrete : {false, true}) {
        bool stable = true;
        for (Index i = 0; i < length(requested); ++i) {
            stable = stable && stability_depth(requested[i], discrete) > 1e-12 * scales[i];
        }
        if (!stable) continue;
        for (Index i = 0; i < length(requested); ++i) {
            if (stability_depth(achieved[i], discrete) > 0) continue;
            return "the pole " + to_text(requested[i], 9) +
                   " was requested, but the closed loop has " + to_text(achieved[i], 9) +
                   ", which is near it but unstable in " + (discrete ? "discrete" : "continuous") +
                   " time";
        }
        break;
    }
    return {};
}

Diagnostics check_once(MatrixView a, MatrixView b, MatrixView gain,
                       const std::vector<Complex>& requested, bool eigenvector_condition,
                       const Interrupt& interrupt) {
    const Index n = a.rows();
    Diagnostics result;
    if (n == 0) {
        if (eigenvector_condition) result.eigenvector_condition = 0;
        return result;
    }
    const std::vector<double> scales = pole_scales(a, requested, interrupt);

    Matrix closed(a);
    lapack::multiply(-1, Matrix(b), Matrix(gain), 1, closed);
    require_in_range(closed, "the closed loop");
    Matrix vectors = eigenvector_condition ? Matrix(n, n) : Matrix();
    const std::vector<Complex> values = lapack::eigenvalues(closed, vectors);
    require_in_range(values, "a pole of the closed loop");
    if (interrupt) interrupt();

    const std::vector<Index> partner = match_poles(requested, values, interrupt);
    result.poles.reserve(n);
    for (Index i = 0; i < n; ++i) {
        result.poles.push_back(values[partner[i]]);
        const double error = std::abs((result.poles[i] - requested[i]) / scales[i]);
        result.pole_error = std::max(result.pole_error, error);
    }
    const std::vector<std::vector<Index>> clusters = find_clusters(requested, scales);
    if (eigenvector_condition)
        describe_eigenvectors(vectors, values, partner, clusters, scales, result);
    result.warning = explain(worst_cluster(clusters, requested, result.poles, scales));
    if (result.warning.empty())
        result.warning = explain_lost_stability(requested, result.poles, scales);
    return result;
}

/// Without the entries that are zero to extended precision. Empty if there are none.
std::optional<Matrix> without_dust(MatrixView factor) {
    const double dust = 1e-27 * largest_entry(factor);
    Matrix cleaned(factor);
    double* const end = cleaned.data() + (factor.rows() * factor.cols());
    const auto is_dust = [dust](double x) { return x != 0 && std::abs(x) < dust; };
    if (std::none_of(cleaned.data(), end, is_dust)) return {};
    std::replace_if(cleaned.data(), end, is_dust, 0);
    return cleaned;
}

}  // namespace

Diagnostics check_gain(MatrixView a, MatrixView b, MatrixView gain,
                       const std::vector<Complex>& requested, bool eigenvector_condition,
                       const Interrupt& interrupt) {
    Diagnostics found = check_once(a, b, gain, requested, eigenvector_condition, interrupt);
    if (found.warning.empty()) return found;
    // Where the exact gain has zeros the loop may be block triangular, and dust in their place
    // hides that from LAPACK. Dropping it is a far smaller change than LAPACK's own rounding.
    const std::optional<Matrix> left = without_dust(b);
    const std::optional<Matrix> right = without_dust(gain);
    if (!left && !right) return found;
    Diagnostics again = check_once(a, left ? left->view() : b, right ? right->view() : gain,
                                   requested, eigenvector_condition, interrupt);
    return again.warning.empty() ? again : found;
}

}  // namespace polewright::detail

polewright::Diagnostics polewright::diagnose(MatrixView a, MatrixView b, MatrixView gain,
                                             const std::vector<Complex>& poles,
                                             bool eigenvector_condition) {
    detail::require_pair(a, b);
    if (gain.rows() != b.cols() || gain.cols() != a.rows()) {
        throw InputError("gain must have shape " + detail::shape_text(b.transposed()) +
                         ", but has shape " + detail::shape_text(gain));
    }
    detail::require_matrix(gain, "gain");
    detail::require_poles(poles, a.rows());
    return detail::check_gain(a, b, gain, poles, eigenvector_condition, {});
}
