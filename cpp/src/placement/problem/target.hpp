// The poles that the whole closed loop is to have, their time base, and the size of each.
#pragma once

#include <optional>

#include "core/block.hpp"
#include "placement/problem/policy.hpp"
#include "polewright/options.hpp"

namespace polewright::detail {

struct TimeBase {
    bool discrete = false;
    bool declared = false;

    TimeBase() = default;
    /// If the user does not say, the request does.
    TimeBase(std::optional<bool> said, const std::vector<Complex>& poles);

    /// The pole of a state that does not move.
    double rest() const { return discrete ? 1 : 0; }
};

bool in_closed_unit_disk(const std::vector<Complex>& poles);

/// The distance of each pole from `origin`. One that is at the origin but for rounding takes that
/// of the nearest other pole or, if there is none, the size of A - origin I.
std::vector<double> distances_from(double origin, MatrixView a, const std::vector<Complex>& poles,
                                   const Interrupt& interrupt);

struct Target {
    std::vector<Complex> poles;
    /// The size against which the error of each is measured.
    std::vector<double> scales;
    TimeBase time;

    /// For the last few, if those are poles of A that are to stay: how far rounding may move each
    /// without any gain. Zero until that is known.
    std::vector<double> uncertainties;

    Target(MatrixView a, std::vector<Complex> requested, TimeBase base, const Interrupt& interrupt);
    /// For a plant of which only a typical `rate` is known. A request of zeros takes that size.
    Target(double rate, std::vector<Complex> requested, TimeBase base, const Interrupt& interrupt)
        : Target(Matrix{{base.rest() + rate}}, std::move(requested), base, interrupt) {}

    /// Makes the last few poles those of A that are to stay.
    void keep(std::vector<double> known_uncertainties);
};

/// How finely poles of A must be told apart: by their size or, where that is less, by their
/// distance from what the identity contributes.
class PoleTolerance {
public:
    PoleTolerance(MatrixView a, TimeBase time, const Interrupt& interrupt);

    /// Whether `requested` stands for the pole `own` of A: to six digits, and well within what the
    /// evaluator allows.
    bool agree(Complex own, Complex requested) const;
    /// How many digits a message needs for a copied pole to agree.
    int digits(const std::vector<Complex>& poles) const;

private:
    double size(Complex pole) const;

    bool discrete_;
    double center_;
    double spread_ = 0;
};

}  // namespace polewright::detail
