// What a method hands to the driver.
#pragma once

#include "polewright/placement.hpp"

namespace polewright::detail {

struct Proposal {
    /// The gain, and what the method has to say of itself.
    Placement placement;
    /// The method saw cause for doubt, such as a weak link, so the judge looks even if unasked.
    bool doubtful = false;
    /// The closed loop is the only one with these poles, so a large gain is not the method's fault.
    bool unique = false;
};

}  // namespace polewright::detail
