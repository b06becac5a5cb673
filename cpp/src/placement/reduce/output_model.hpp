// The plant as a search among output gains takes it: its minimal part, in units of its own.
#pragma once

#include "placement/reduce/reduction.hpp"

namespace polewright::detail {

/// The poles that no allowed gain moves, and why.
struct FixedModes {
    std::vector<Complex> uncontrollable;
    std::vector<Complex> unobservable;
    /// Those of the minimal part that the pattern fixes (Wang and Davison, "On the stabilization of
    /// decentralized control systems").
    std::vector<Complex> by_pattern;

    std::vector<Complex> all() const;
    /// Those that are not among `excused`.
    FixedModes without(const std::vector<Complex>& excused) const;
    /// Removes from `request` the poles that stand for fixed ones, and returns the latter.
    std::vector<Complex> take_from(std::vector<Complex>& request,
                                   const PoleTolerance& tolerance) const;
};

struct OutputModel {
    /// The problem's matrices. Without C or a pattern, those that restrict nothing.
    Matrix a;
    Matrix b;
    Matrix c;
    Matrix d;
    Matrix pattern;
    /// The user's `near` within the pattern, or zero.
    Matrix center;
    MinimalPart minimal;
    OutputPlant plant;
    FixedModes fixed;
    /// A left inverse of C, if there is one and the pattern allows every entry.
    std::optional<Matrix> reader;

    explicit OutputModel(const Problem& problem);

    PlantView given() const { return {a, b, c, d}; }
    /// The user's gain for one of `plant`.
    Matrix lift(MatrixView gain) const;
    /// The same plant under state feedback, with `poles` for those that move. It needs `reader`.
    Reduction with_states(const Problem& problem, std::vector<Complex> poles) const;
};

}  // namespace polewright::detail
