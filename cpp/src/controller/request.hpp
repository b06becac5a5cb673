// From a request in the s-plane to a gain, for the feedback and for the observer alike.
#pragma once

#include "polewright/controller.hpp"

namespace polewright::detail {

/// The pole itself without `dt`. That for z = 0 is as fast as any that a double can tell from it.
Complex in_s_plane(Complex pole, std::optional<double> dt);
/// Poles of a loop as messages show them, in the s-plane.
std::string s_plane_text(std::vector<Complex> poles, std::optional<double> dt);
/// Regions of the s-plane, for the poles of a loop with that period.
std::vector<Region> in_own_plane(const std::vector<Region>& regions, std::optional<double> dt);

struct GainTask {
    /// For an observer, the transposed pair.
    Matrix a;
    Matrix b;
    bool is_observer = false;
    /// What the states are, for the message about a wrong count.
    std::string states;
};

struct FoundGain {
    Matrix gain;
    /// Those that A - B K is meant to have.
    std::vector<Complex> poles;
    std::string warning;
};

/// An observer's gain and options are in the user's shape, so that the gain is L.
FoundGain gain_for(const GainTask& task, const PoleRequest& request, const LoopOptions& loop);

}  // namespace polewright::detail
