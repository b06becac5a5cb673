/// \file
/// Placing poles many times over: in a control loop, or for a batch of systems.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "polewright/placement.hpp"

namespace polewright {

/// Memory for placing poles again and again. Give each thread its own.
class Workspace {
public:
    /// Nothing is checked, whatever `options.check` says: call `diagnose` when there is time.
    POLEWRIGHT_API explicit Workspace(PlaceOptions options = {});
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    POLEWRIGHT_API Workspace(Workspace&& other) noexcept;
    POLEWRIGHT_API Workspace& operator=(Workspace&& other) noexcept;
    POLEWRIGHT_API ~Workspace();

    /// The gain of `polewright::place`, valid until the next call. Throws as that does.
    ///
    /// With one input and the implicit or explicit method, only the first call for an order
    /// allocates. The exceptions are a call that throws, and one in which a weak link or a huge
    /// gain calls for the controllability decomposition; a `tol` of zero rules the latter out.
    POLEWRIGHT_API const Matrix& place(MatrixView a, MatrixView b,
                                       const std::vector<Complex>& poles);

    /// For Eigen's expressions and vectors of poles. Evaluating an expression allocates only if its
    /// size is not fixed.
    template <class A, class B, class Poles = std::vector<Complex>,
              detail::IfConverted<Poles, A, B> = 0>
    const Matrix& place(const A& a, const B& b, const Poles& poles) {
        return place(detail::held(a), detail::held(b), detail::listed(poles, "poles", poles_));
    }

private:
    struct Memory;

    PlaceOptions options_;
    std::unique_ptr<Memory> memory_;
    Matrix gain_;
    std::vector<Complex> poles_;
};

struct BatchShape {
    Index count = 0;
    Index order = 0;
    Index inputs = 1;
};

struct Problem {
    MatrixView a;
    MatrixView b;
    std::vector<Complex> poles;
    /// This member's E, in place of `PlaceOptions::e`.
    std::optional<MatrixView> e = std::nullopt;
};

struct BatchPlacement {
    BatchShape shape;
    /// Column k is the gain of member k, row by row; NaN if it failed.
    Matrix gains;
    std::vector<std::uint8_t> ok;
    std::vector<double> pole_errors;  ///< Empty without the check.
    /// Why a member failed or, if it is `ok`, why its gain is doubtful.
    std::map<Index, std::string> reasons;
    /// From `place_schedule` with the check: the largest error of a pole, or of the mean of a
    /// repeated one, halfway to a neighbour. Plant, gain and request are interpolated linearly.
    std::vector<double> midpoint_errors;
    /// From `place_proved_schedule`: whether every interpolated loop is proved to be stable.
    std::optional<bool> proved = std::nullopt;

    POLEWRIGHT_API MatrixView gain(Index k) const;
};

/// Places the poles of `shape.count` systems on `options.workers` threads. A member that fails does
/// not disturb the others. With several inputs the gains are not for interpolating.
///
/// The call `member(k, problem)` fills in member k, on several threads at once. `progress`
/// is called often, on the calling thread, with the number of members done. Members of order above
/// 64 that need LAPACK, for the check or for several inputs, run one at a time, on LAPACK's own
/// threads.
POLEWRIGHT_API BatchPlacement place_batch(BatchShape shape,
                                          const std::function<void(Index, Problem&)>& member,
                                          const PlaceOptions& options = {},
                                          const std::function<void(Index)>& progress = {});

/// Gains that vary smoothly over a grid of operating points, so that they can be interpolated.
///
/// The `grid` has the number of points on each axis, and members are counted with the last axis
/// fastest. The options choose the gain of the first, by default that of least fragility. Each
/// other follows from a neighbour's, and keeps to the pattern or the eigenvectors if there are any.
/// With the check, `reasons` also tells where the gain jumps or its interpolation is unstable.
/// It runs on the calling thread, and asks for a member more than once.
POLEWRIGHT_API BatchPlacement place_schedule(const std::vector<Index>& grid, Index order,
                                             Index inputs,
                                             const std::function<void(Index, Problem&)>& member,
                                             const PlaceOptions& options = {},
                                             const std::function<void(Index)>& progress = {});

/// The same, with a proof that the loop is stable at each frozen point between those of the grid,
/// where A, B and the gain are interpolated linearly along each of up to four axes. If the proof
/// fails, `reasons` names the cell at its first corner. All points must have the same E.
POLEWRIGHT_API BatchPlacement place_proved_schedule(
    const std::vector<Index>& grid, Index order, Index inputs,
    const std::function<void(Index, Problem&)>& member, const PlaceOptions& options = {},
    const std::function<void(Index)>& progress = {});

}  // namespace polewright
