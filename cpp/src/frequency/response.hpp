// A frequency response that costs O(n^2) operations at each frequency.
//
// It is always in continuous time, and in a unit of time that suits it. A discrete system is taken
// there by Cayley's transform s = (z - 1) / (z + 1), which keeps every value of the response. Its
// frequencies w run from 0 to infinity, both included.
#pragma once

#include "polewright/frequency.hpp"
#include "realization/similar_system.hpp"

namespace polewright::detail {

/// A closed loop can be far more sensitive to its entries than to those of its factors, so it is
/// held in double-double until it is in a good basis.
struct WideSystem {
    Wide a;
    Wide b;
    Wide c;
    Matrix d;
};

/// What two steps of the power method find at one frequency.
struct GainEstimate {
    double frequency = 0;
    double gain = 0;      ///< At most the largest singular value, and usually near it.
    double rounding = 0;  ///< How far rounding may have changed that, to first order.
};

/// G(jw) = C (jw - T)^-1 B + D, with T in real Schur form.
class Response {
public:
    Matrix t;
    Matrix b;
    Matrix c;
    Matrix d;
    /// At zero, infinity and the poles, the highest gain first. Empty with a pole on the edge.
    std::vector<GainEstimate> samples;

    /// It changes the basis if that is needed for an accurate response.
    /// The poles may be off by `pole_error` already, in the user's units.
    Response(WideSystem system, const FrequencyOptions& options, double pole_error = 0);

    bool is_stable() const { return !edge_ && least_depth_ > 0; }
    /// By more than rounding could account for.
    bool is_unstable() const { return least_depth_ < -backward_error_; }
    /// A pole that rounding cannot tell from the edge of stability. There is then no response.
    struct Edge {
        double frequency;
        bool is_exact;
    };
    const std::optional<Edge>& edge() const { return edge_; }
    /// In the user's units, how far rounding may move a pole.
    double pole_error() const;
    /// In the user's units, the frequency of the least stable pole.
    double least_stable_frequency() const { return least_stable_frequency_; }

    ComplexMatrix at(double w) const;
    GainEstimate estimate(double w, int rounds = 2) const;
    /// The distance from jw to the nearest pole: the scale on which the response changes.
    double smoothness(double w) const;
    /// In the user's units.
    double frequency(double w) const;
    /// Empty in continuous time.
    std::optional<double> period() const { return period_; }
    /// The largest rounding among the samples, over the largest gain.
    double relative_rounding() const;

    /// Entry (i, i) alone.
    Response channel(Index i) const;
    /// G <- U G U^-1 for U = diag(`units`).
    void rescale(const std::vector<double>& units);
    /// G <- `shift` I - G.
    void subtract_from(double shift);
    /// Finds `samples` again, after such changes.
    void sample();

private:
    void load(const SimilarSystem& system, MatrixView feedthrough);
    void apply_cayley();
    /// X <- (jw - T)^-1 X, or with T'. X holds the real parts, and then the imaginary ones.
    void solve(double w, bool transposed, Block x) const;

    std::vector<Complex> poles_;
    std::optional<Edge> edge_;
    double least_depth_ = infinity;
    double least_stable_frequency_ = 0;
    double backward_error_ = 0;
    double given_error_;
    int time_ = 0;
    std::optional<double> period_;
    const Interrupt* interrupt_ = nullptr;
};

}  // namespace polewright::detail
