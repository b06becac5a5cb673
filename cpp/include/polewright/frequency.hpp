/// \file
/// What the frequency response says of robustness: the peak gain, the stability radius, and the
/// margins of a loop. No grid of frequencies decides an answer. All throw InputError for a bad
/// argument, and ResultOverflowError if the response is too large for a double.
#pragma once

#include <optional>
#include <string>

#include "polewright/matrix.hpp"
#include "polewright/options.hpp"

namespace polewright {

struct FrequencyOptions {
    bool discrete = false;
    /// The sampling period, which makes time discrete. Without it the unit of time is one sample.
    std::optional<double> dt = std::nullopt;
    /// A nonsingular E in the plant's E x' = A x + B u.
    std::optional<Matrix> e = std::nullopt;
    Interrupt interrupt = nullptr;
};

struct PeakGain {
    double value = 0;  ///< The gain at `frequency`.
    /// The true peak is between these, which allow for rounding to first order.
    double lower = 0;
    double upper = 0;
    double frequency = 0;  ///< In radians per unit of time. It may be infinite.
    std::string warning;   ///< Of a bracket that is wider than 1e-4 of the value.
};

/// The largest singular value of C (sI - A)^-1 B + D on the imaginary axis, or on the unit circle.
/// For a stable system that is the H-infinity norm. A pole on the axis makes it infinite, unless
/// the inputs or the outputs miss that pole. `d` may be empty.
///
/// It climbs to a local maximum on the Schur form, and then looks for a higher one with the level
/// sets of Boyd and Balakrishnan, as in Benner and Mitchell, "Faster and more accurate computation
/// of the H-infinity norm via optimization". That takes O(n^3) operations.
POLEWRIGHT_API PeakGain peak_gain(MatrixView a, MatrixView b, MatrixView c, MatrixView d = {},
                                  const FrequencyOptions& options = {});

struct StabilityRadius {
    double value = 0;  ///< The 2-norm of `perturbation`.
    double lower = 0;
    double upper = 0;
    double frequency = 0;  ///< That of the pole which `perturbation` puts on the edge.
    /// Zero if the radius is zero or infinite.
    ComplexMatrix perturbation;
    std::string warning;
};

/// The 2-norm of the least complex X for which A + B X C is not stable: one over the peak gain
/// (Hinrichsen and Pritchard, "Stability radius for structured perturbations and the algebraic
/// Riccati equation"). It is zero if A is not stable. A `b` or `c` of shape (0, 0) is the identity.
POLEWRIGHT_API StabilityRadius stability_radius(MatrixView a, MatrixView b = {}, MatrixView c = {},
                                                const FrequencyOptions& options = {});

/// What one input tolerates while the others stay as they are.
struct InputMargins {
    /// Every factor on its gain that is strictly between these keeps the loop stable.
    double gain_lower = 1;
    double gain_upper = 1;
    /// The least lag or lead, in degrees, that makes the loop unstable; infinite if none does.
    double phase = 0;
    double delay = 0;  ///< The least delay that does, in units of time.
    /// The frequency of the phase margin, at which the loop's gain is 1; infinite if there is none.
    double crossover = 0;
};

/// With L the loop's transfer matrix, the sensitivity is S = (I + L)^-1.
struct Margins {
    /// If not, there are no margins: each is zero, and each interval of gains is empty.
    bool stable = false;
    std::vector<InputMargins> inputs;
    /// The loop stays stable while every input is multiplied by its own complex (2 + x) / (2 - x)
    /// with |x| < `disk`. It is 1 / sup mu(S - I/2), from the upper bound on mu by diagonal scaling
    /// (Seiler, Packard and Gahinet, "An introduction to disk margins").
    double disk = 0;
    double disk_frequency = 0;
    double peak_sensitivity = 0;  ///< The peak gain of S; infinite if the loop is not stable.
    std::string warning;          ///< If rounding may have changed them by over 1e-4.
};

/// x' = A x + B u, y = C x + D u. An empty `d` is zero. With `d` alone it is a constant gain.
struct SystemView {
    MatrixView a;
    MatrixView b;
    MatrixView c;
    MatrixView d;
};

/// The margins of the loop L = C (sI - A)^-1 B + D under unit negative feedback.
///
/// \throws NoSolutionError if I + D is singular.
POLEWRIGHT_API Margins loop_margins(const SystemView& loop, const FrequencyOptions& options = {});

/// Those of u = -K x at the plant's input, where L = K (sI - A)^-1 B. For an observer's, at the
/// output, pass A', C' and L'.
POLEWRIGHT_API Margins margins(MatrixView a, MatrixView b, MatrixView gain,
                               const FrequencyOptions& options = {});

/// Those at the plant's input, with `controller` from y to -u. For the K of `place_output` it is
/// `{{}, {}, {}, K}`. Throws as `loop_margins` does.
POLEWRIGHT_API Margins margins(const SystemView& plant, const SystemView& controller,
                               const FrequencyOptions& options = {});

}  // namespace polewright
