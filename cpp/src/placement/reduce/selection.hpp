// Which modes of A move, and which stay.
#pragma once

#include "controllability/modes.hpp"
#include "placement/problem/problem.hpp"

namespace polewright::detail {

struct MovingModes {
    ModeSet moving;
    /// One for each moving mode.
    std::vector<Complex> poles;
    /// Fixed poles that were to move, and that the request leaves out.
    std::vector<Complex> left_out;
};

/// \throws InputError unless `poles` can hold one for each mode that is to move.
MovingModes select_modes(const Modes& modes, const ModeSelection& selection,
                         const std::vector<Complex>& poles, const PoleTolerance& tolerance);

/// The modes whose poles a full request does not repeat.
MovingModes select_changed_modes(const Modes& modes, const std::vector<Complex>& poles,
                                 const PoleTolerance& tolerance);

/// Those of the `rough` poles of A for which the full `request` keeps no mode that is about as near
/// as any.
std::vector<Complex> poles_that_move(const std::vector<Complex>& rough, const Modes& modes,
                                     const std::vector<Complex>& request,
                                     const PoleTolerance& tolerance);

/// The poles of the modes in `among` that do not move. Half of a pair counts as real.
std::vector<Complex> staying_poles(const Modes& modes, const ModeSet& moving, const ModeSet& among);

/// Flags the poles of a pencil, `own`, that `selection` might mean, with plenty of room for their
/// errors. `rate` is the least distance from `center` that matters.
ModeSet may_move(const std::vector<Complex>& own, const ModeSelection& selection, double center,
                 double rate);

}  // namespace polewright::detail
