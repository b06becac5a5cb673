/// \file
/// Gains for u = -K y with y = C x + D u, gains with forced zeros, and poles anywhere in a region.
///
/// These searches are not convex: one that ends without a gain does not show that there is none.
#pragma once

#include "polewright/placement.hpp"

namespace polewright {

struct FeedbackOptions {
    /// The feedthrough D. With it the closed loop is A - B (I + K D)^-1 K C.
    std::optional<Matrix> feedthrough;
    /// In the shape of the gain: zero where the gain must be exactly zero.
    std::optional<Matrix> pattern;
    /// The gain to start from and to stay closest to, instead of zero.
    std::optional<Matrix> near_gain;
    /// The same seed gives the same gain.
    std::uint64_t seed = 0;
    /// How many gains may be tried before one works; making that one small is not counted.
    /// The default is 50,000 up to order 20, and falls with the cube of the order to 1000.
    std::optional<Index> max_evaluations;
    /// As in `PlaceOptions`.
    std::optional<bool> discrete;
    std::optional<double> tol;
    /// Called with the evaluations so far and the budget, every hundred and at the end.
    std::function<void(Index, Index)> progress;
    Interrupt interrupt;
    /// A nonsingular E in E x' = A x + B u.
    std::optional<Matrix> e = std::nullopt;
    /// For `place_output`: the poles that were not asked for must lie in all of these, and not
    /// only be stable.
    std::vector<Region> region{};  // NOLINT(readability-redundant-member-init): braces may omit it
};

/// A search ended without a solution.
class POLEWRIGHT_THROWN SearchError : public ConvergenceError {
public:
    SearchError(const std::string& message, Matrix gain, std::vector<Complex> poles)
        : ConvergenceError(message),
          best_(std::make_shared<const Best>(std::move(gain), std::move(poles))) {}

    /// The best gain that it found, and the poles of that.
    const Matrix& gain() const noexcept { return best_->first; }
    const std::vector<Complex>& poles() const noexcept { return best_->second; }

private:
    using Best = std::pair<Matrix, std::vector<Complex>>;
    std::shared_ptr<const Best> best_;  // shared, so that copying the exception cannot throw
};

/// Finds a locally least K such that `poles` are eigenvalues of A - B K C.
///
/// With fewer than n poles the others are `Placement::free_poles`. They are made stable if the
/// search can, and bring a warning if not. If C has full column rank and nothing else constrains K,
/// the loop is that of `place`.
///
/// \throws InputError for a bad argument.
/// \throws UncontrollableError if `poles` has no room for a pole that is uncontrollable,
/// unobservable or fixed by the pattern.
/// \throws SearchError
POLEWRIGHT_API Placement place_output(MatrixView a, MatrixView b, MatrixView c,
                                      const std::vector<Complex>& poles,
                                      const FeedbackOptions& options = {});

/// Finds a small K such that every eigenvalue of A - B K C lies in all of `regions`, and proves
/// that by `count_eigenvalues`. It is zero, or `near_gain`, if that will do. Throws as
/// `place_output` does, and a NoSolutionError if the regions have no room for a real pole or a
/// pair.
POLEWRIGHT_API Placement place_in_region(MatrixView a, MatrixView b, MatrixView c,
                                         const std::vector<Region>& regions,
                                         const FeedbackOptions& options = {});

/// The same by state feedback.
POLEWRIGHT_API Placement place_in_region(MatrixView a, MatrixView b,
                                         const std::vector<Region>& regions,
                                         const FeedbackOptions& options = {});

}  // namespace polewright
