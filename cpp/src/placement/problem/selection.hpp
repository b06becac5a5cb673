// Which modes of A move, and which stay.
#pragma once

#include "placement/problem/modes.hpp"
#include "placement/problem/target.hpp"
#include "polewright/region.hpp"

namespace polewright::detail {

/// What the user says about it: exactly one of the first three.
struct Wish {
    const Region* keep = nullptr;
    const Region* move = nullptr;
    const std::vector<Complex>* rough_values = nullptr;
    /// How far the poles may be from those that the user means, if the pair is a projection.
    double blur = 0;
};

struct Selection {
    ModeSet moving;
    /// One for each moving mode.
    std::vector<Complex> poles;
    /// Fixed poles that were to move, and that the request leaves out.
    std::vector<Complex> left_out;
};

/// \throws InputError unless `poles` can hold one for each mode that is to move.
Selection select_modes(const Modes& modes, const Wish& wish, const std::vector<Complex>& poles,
                       const Resolution& resolution);

/// The modes whose poles a full request does not repeat.
Selection select_changed_modes(const Modes& modes, const std::vector<Complex>& poles,
                               const Resolution& resolution);

/// The poles of the modes in `among` that do not move. Half of a pair counts as real.
std::vector<Complex> staying_poles(const Modes& modes, const ModeSet& moving, const ModeSet& among);

}  // namespace polewright::detail
