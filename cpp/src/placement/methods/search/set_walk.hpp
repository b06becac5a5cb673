// The steps of a search for one gain that suits many plants. Each descends on the working set, lets
// the plants join that the new gain fails, and descends again. Gains are the user's.
#pragma once

#include "placement/methods/search/output_walk.hpp"
#include "placement/methods/search/set_costs.hpp"

namespace polewright::detail {

class SetWalk {
public:
    /// The plant that is worst at `center` joins first, and sets the units of the gain.
    SetWalk(const Problem& problem, WorkingSet& working, Budget& budget, MatrixView center);

    /// The least distance between poles that matters.
    double rate() const { return rate_; }
    /// With entries of about that size in the reference's units, wherever the pattern allows.
    Matrix random_gain(std::uint64_t seed, double size) const;

    /// Moves `gain` as far as it gets, and returns how far the worst pole is then outside.
    double push_inside(Matrix& gain);
    /// From a gain that is inside, towards `center`.
    void shrink(Matrix& gain, MatrixView center);
    /// Moves the poles deep into the first region, and keeps the other constraints. Returns the
    /// depth, or minus infinity. It gives up on a gain that cannot beat `rival`.
    double deepen(Matrix& gain, double rival);

private:
    /// `cost` takes the user's gain, and gives its gradient in that.
    double descend(Matrix& gain, const GainCost& cost, double step, Index allowance,
                   const Descent& descent, const Interrupt& spend) const;
    double deepen_working_set(Matrix& gain);

    const Problem& problem_;
    WorkingSet& working_;
    Budget& budget_;
    Interrupt spend_;
    double rate_ = 1;
    /// A typical distance of the poles from rest.
    double speed_ = 1;
    OutputModel reference_;
};

}  // namespace polewright::detail
