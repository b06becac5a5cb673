// Proofs and double-double need rounding to nearest and gradual underflow. Any library in the
// process can have set the processor otherwise, as one linked with -ffast-math does.
#pragma once

#include <cfenv>

namespace polewright::detail {

/// Puts this thread in the default mode while it lives. Threads that it starts inherit that.
class DefaultArithmetic {
public:
    DefaultArithmetic();
    DefaultArithmetic(const DefaultArithmetic&) = delete;
    DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
    DefaultArithmetic(DefaultArithmetic&&) = delete;
    DefaultArithmetic& operator=(DefaultArithmetic&&) = delete;
    ~DefaultArithmetic();

private:
    bool has_changed_;
    std::fenv_t saved_{};
#ifdef __SSE2__
    unsigned saved_vector_mode_ = 0;
#endif
};

}  // namespace polewright::detail
