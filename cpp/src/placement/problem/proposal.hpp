// What a method hands to the evaluator.
#pragma once

#include "polewright/placement.hpp"
#include "spectrum/polynomial_check.hpp"
#include "spectrum/residual_check.hpp"

namespace polewright::detail {

enum class Origin : std::uint8_t {
    method,
    given,       ///< The user's `near`, or zero.
    correction,  ///< It is meant to do what an earlier gain does, more accurately.
    cautious,    ///< It is smaller than an earlier gain, by doing without the plant's tiny entries.
    abandoned,   ///< Where a search that did not converge left off.
};

struct Proposal {
    /// The gain, and what the method has to say of itself.
    Placement placement;
    /// The method saw cause for doubt, such as a weak link, so the evaluator looks even if unasked.
    bool doubtful = false;
    /// The closed loop is the only one with these poles, so a large gain is not the method's fault.
    bool unique = false;
    /// Empty, or a hint that can spare the evaluator an eigenvalue solve. It is not trusted.
    Eigensystem intended;
    Origin origin = Origin::method;
    /// The default's search chose it among all gains that place the poles, and weighed its size.
    bool is_robust_loop = false;
    /// It was found on a closed loop in double, so a check in double would share its rounding.
    bool is_for_rounded_loop = false;
    /// The problem's own pair, if the method has reduced it as the evaluator would.
    std::shared_ptr<const ReducedPair> reduced = nullptr;
};

}  // namespace polewright::detail
