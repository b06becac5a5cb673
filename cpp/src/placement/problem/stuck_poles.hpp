// The poles that no output feedback with some pattern moves, and why.
#pragma once

#include "placement/problem/output_plant.hpp"
#include "placement/problem/target.hpp"

namespace polewright::detail {

struct StuckPoles {
    std::vector<Complex> uncontrollable;
    std::vector<Complex> unobservable;
    /// Those of the minimal part that the pattern fixes (Wang and Davison, "On the stabilization of
    /// decentralized control systems").
    std::vector<Complex> by_pattern;

    std::vector<Complex> all() const;
    /// Those that are not among `excused`.
    StuckPoles without(const std::vector<Complex>& excused) const;
};

StuckPoles find_stuck_poles(const PlantView& given, const MinimalPart& minimal,
                            const OutputPlant& plant, const Interrupt& interrupt);

/// Removes from `request` the poles that stand for stuck ones, and returns the latter.
std::vector<Complex> take_stuck_poles(std::vector<Complex>& request,
                                      const std::vector<Complex>& stuck,
                                      const Resolution& resolution);

}  // namespace polewright::detail
