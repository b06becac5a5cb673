#include "frequency/supremum.hpp"

#include <utility>

#include "frequency/crossings.hpp"
#include "frequency/partial_fractions.hpp"
#include "frequency/scaled_norm.hpp"

namespace polewright::detail {
namespace {

struct Height {
    double frequency = 0;
    double value = 0;
};

using Band = FrequencyBand;

/// At a low order the eigenvalue problem for a level set is quicker, and more so if the response's
/// norm has no closed form.
bool suits_fractions(const Response& g) {
    const Index width = std::min(g.d.rows(), g.d.cols());
    return g.t.rows() >= 20 * (width <= 2 ? 1 : width);
}

/// Each round climbs to a local maximum, and then clears the bands in which the response, under one
/// fixed scaling, stays below a level just over it. The highest band left gives the next start.
class PeakSearch {
public:
    PeakSearch(const Response& g, bool is_scaled, double tol)
        : g_(g), is_scaled_(is_scaled), tol_(tol) {}

    Supremum run() {
        // The samples only estimate the norm, so several of them are tried.
        constexpr Index starts = 4;
        for (Index k = 0; k < std::min(starts, length(g_.samples)); ++k)
            visit(g_.samples[k].frequency);
        // No band ends at zero or infinity above the level.
        for (const double end : {0.0, infinity}) visit(end);
        climb();
        // Below its rounding a response has no level sets.
        double level = std::numeric_limits<double>::min();
        for (const GainEstimate& sample : g_.samples) {
            if (!is_scaled_) level = std::max(level, std::min(sample.rounding, 0x1p1000));
        }
        std::vector<Band> bands{{0, infinity}};
        std::optional<PartialFractions> fractions;
        if (!is_scaled_ && suits_fractions(g_)) fractions.emplace(g_);
        double center = best_.frequency;
        for (Index round = 1; !bands.empty(); ++round) {
            // A looser level clears wider bands, so the search ends whatever rounding does.
            constexpr Index patience = 100;
            if (round % patience == 0) tol_ *= 4;
            level = std::max(level, best_.value * (1 + tol_));
            auto bounded =
                fractions ? fractions->bands_above(level, best_.frequency, bands) : std::nullopt;
            if (!bounded) fractions.reset();
            bands =
                bounded ? std::move(*bounded) : bands_above(level, norm_at(center, 0).units, bands);
            const double before = best_.value;
            double highest = -1;
            for (const Band band : bands) {
                const Height middle = visit(frequency_between(band.low, band.high));
                if (middle.value > highest) center = middle.frequency;
                highest = std::max(highest, middle.value);
            }
            if (best_.value > before) {
                climb();
                center = best_.frequency;
            }
        }
        return {best_.value, best_.frequency, level};
    }

private:
    ScaledNorm norm_at(double w, double enough) const {
        if (is_scaled_) return least_scaled_norm(g_.at(w), enough);
        return {norm_in_units(g_.at(w), {}), {}};
    }

    /// Unless `is_exact`, a value that is not the best so far may be too high.
    Height visit(double w, bool is_exact = false) {
        const Height found{w, norm_at(std::abs(w), is_exact ? 0 : best_.value).value};
        if (found.value > best_.value) best_ = {std::abs(w), found.value};
        return found;
    }

    /// Steps uphill until the maximum is bracketed, and closes in by parabolas and golden sections.
    /// The response is even in the frequency, so the steps may pass zero.
    void climb() {
        if (best_.frequency == infinity || g_.t.rows() == 0) return;
        constexpr int most_steps = 60;
        Height middle = best_;
        const double step = g_.smoothness(middle.frequency) / 4;
        Height left = visit(middle.frequency - step, true);
        Height right = visit(middle.frequency + step, true);
        if (left.value > right.value) std::swap(left, right);
        for (int k = 0; right.value > middle.value; ++k) {
            if (k == most_steps) return;
            left = std::exchange(middle, right);
            right = visit(middle.frequency + (2 * (middle.frequency - left.frequency)), true);
        }
        for (int k = 0; k < most_steps; ++k) {
            // Of the two sides, the right is made the longer.
            if (std::abs(left.frequency - middle.frequency) >
                std::abs(right.frequency - middle.frequency))
                std::swap(left, right);
            const double back = left.frequency - middle.frequency;
            const double ahead = right.frequency - middle.frequency;
            const double left_drop = middle.value - left.value;
            const double right_drop = middle.value - right.value;
            if (back == 0 || std::max(left_drop, right_drop) <= middle.value * tol_ / 100) return;
            const double ratio = back / ahead;
            const double vertex = (left_drop - (ratio * ratio * right_drop)) /
                                  (2 * (left_drop - (ratio * right_drop)));
            // A vertex that is at the middle would not shorten the longer side.
            const double least = std::min(std::max(-ratio, 0.01), 0.38);
            const Height next =
                visit(middle.frequency + (ahead * (std::abs(vertex) > -ratio / 8 ? vertex : least)),
                      true);
            const bool is_ahead = (next.frequency - middle.frequency) / ahead > 0;
            if (next.value > middle.value) {
                (is_ahead ? left : right) = std::exchange(middle, next);
            } else {
                (is_ahead ? right : left) = next;
            }
        }
    }

    /// The parts of `bands` in which the norm in those units exceeds the level.
    std::vector<Band> bands_above(double level, const std::vector<double>& units,
                                  const std::vector<Band>& bands) const {
        Response scaled = g_;
        scaled.rescale(units);
        const std::vector<double> crossings = level_crossings(scaled, level);
        std::vector<Band> above;
        for (const Band band : bands) {
            auto next = std::upper_bound(crossings.begin(), crossings.end(), band.low);
            for (double low = band.low; low < band.high;) {
                const double high =
                    next == crossings.end() ? band.high : std::min(*next++, band.high);
                if (norm_in_units(g_.at(frequency_between(low, high)), units) > level)
                    above.push_back({low, high});
                low = high;
            }
        }
        return above;
    }

    const Response& g_;
    bool is_scaled_;
    double tol_;
    Height best_;
};

}  // namespace

Supremum peak_of(const Response& g) { return PeakSearch(g, false, 1e-10).run(); }

Supremum scaled_peak_of(const Response& g) {
    // Each round costs an eigenvalue problem, and their number grows as the tolerance shrinks.
    constexpr double tol = 1e-3;
    if (g.d.rows() == 1) return peak_of(g);
    Supremum found = PeakSearch(g, true, tol).run();
    if (found.bound > found.value * (1 + (2 * tol))) found.value = found.bound;
    return found;
}

}  // namespace polewright::detail
