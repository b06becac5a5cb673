#include "core/arithmetic.hpp"

#include <limits>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

// Error-free sums and products need each operation rounded to double, once.
#if __FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ < 0
#error "polewright cannot evaluate doubles in x87 precision: compile with -msse2 -mfpmath=sse"
#endif
#if defined(__GCC_IEC_559_COMPLEX) && __GCC_IEC_559_COMPLEX < __GCC_IEC_559
#error "polewright needs the full range of complex numbers: compile with -fno-cx-limited-range"
#endif

namespace polewright::detail {
namespace {

/// By trying it, which is the same on every processor and quicker than saving the environment.
bool is_default_mode() {
    const volatile double one = 1;
    const volatile double least_normal = std::numeric_limits<double>::min();
    const volatile double subnormal = (1.5 * least_normal) - least_normal;
    return subnormal > 0 && one + 0x1p-60 == 1 && one - 0x1p-60 == 1;
}

}  // namespace

DefaultArithmetic::DefaultArithmetic() : has_changed_(!is_default_mode()) {
    if (!has_changed_) return;
    std::fegetenv(&saved_);
#ifdef __SSE2__
    saved_vector_mode_ = _mm_getcsr();
#endif
    std::fesetenv(FE_DFL_ENV);
#ifdef __SSE2__
    _mm_setcsr(_MM_MASK_MASK);  // on Windows the default environment leaves subnormals as they were
#endif
}

DefaultArithmetic::~DefaultArithmetic() {
    if (!has_changed_) return;
    std::fesetenv(&saved_);
#ifdef __SSE2__
    _mm_setcsr(saved_vector_mode_);
#endif
}

}  // namespace polewright::detail
