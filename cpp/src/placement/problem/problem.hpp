// What every placement call builds from its arguments, and hands to `solve`.
#pragma once

#include "placement/problem/output_plant.hpp"
#include "placement/problem/set_request.hpp"
#include "placement/problem/target.hpp"
#include "polewright/output_feedback.hpp"
#include "reduction/own_units.hpp"
#include "spectrum/loop.hpp"

namespace polewright::detail {

/// Which modes move in partial placement: at most one of the first three.
struct ModeSelection {
    const Region* keep = nullptr;
    const Region* move = nullptr;
    const std::vector<Complex>* rough_values = nullptr;
    /// How far the poles may be from those that the user means, if the pair is a projection.
    double uncertainty = 0;

    bool is_given() const { return keep != nullptr || move != nullptr || rough_values != nullptr; }
};

/// A plant with a gain, and one pole for each state that the gain is meant to give it.
struct Design {
    MatrixView a;
    MatrixView b;
    std::optional<MatrixView> e;
    MatrixView gain;
    const std::vector<Complex>& poles;
};

/// What one point of a schedule hands on to the next.
struct WarmStart {
    /// In which changes of the gain are measured. They are chosen once, at the first point.
    std::shared_ptr<const OwnUnits> units;
    /// How many eigenvectors each distinct pole has. Empty until that is known.
    std::vector<Index> widths;
    /// At most, or zero until it is known.
    double fragility = 0;
    /// Once a path follows eigenvectors it keeps to them, and does not zigzag.
    bool follows_vectors = false;
    bool has_fixed_poles = false;
};

/// For an observer every matrix here is transposed: `b` is C', and gains are L'.
struct Problem {
    MatrixView a;
    MatrixView b;
    std::vector<Complex> poles;
    /// With E, and the constraints and the objective.
    PlaceOptions options;
    bool observer = false;
    ModeSelection selection;

    /// For output feedback. `d` has no rows if there is no feedthrough.
    std::optional<MatrixView> c;
    MatrixView d;
    /// Where all poles must lie, in place of `poles`.
    std::vector<Region> regions;
    /// The seed and the budget, from the calls whose request may leave poles free.
    const FeedbackOptions* search = nullptr;
    /// If the gain is for many plants. The matrices above are then those of the first.
    const SetRequest* plants = nullptr;

    /// In a schedule: the design to stay close to, and its warm start, which becomes this one's.
    const Design* neighbour = nullptr;
    WarmStart* warm_start = nullptr;

    /// It drops an E that is the identity and a pattern that allows every entry, so that they
    /// cannot change the answer. The shapes must be valid.
    Problem(MatrixView plant_a, MatrixView plant_b, std::vector<Complex> request,
            PlaceOptions given, bool is_observer = false);

    Index order() const { return a.rows(); }
    std::optional<MatrixView> e() const { return options.e; }
    PlantView plant() const { return {a, b, c.value_or(MatrixView()), d}; }
    /// The closed loop as the user sees it, so an observer's is transposed back.
    Loop loop(MatrixView gain) const;
    /// The same request of one plant alone.
    Problem for_member(const SetMember& plant) const;
    /// Where the poles that the request leaves free are to lie.
    std::vector<Region> free_regions(bool discrete) const;
    /// Whether no linear method applies, so that the gain must be searched for.
    bool needs_search() const { return c || options.pattern || !regions.empty(); }
};

/// Whether a pattern forbids some entry.
bool restricts(const Matrix& pattern);

}  // namespace polewright::detail
