// Answers for the real routine, as a LAPACK with 64-bit integers would if it were linked first.
#include <cstdint>

// NOLINTNEXTLINE(misc-use-internal-linkage): the library calls it
extern "C" void scipy_ilaver_(std::int64_t* major, std::int64_t* minor, std::int64_t* patch) {
    *major = 3;
    *minor = 12;
    *patch = 0;
}
