#include <atomic>
#include <cfenv>
#include <thread>

#include "lapack/gate.hpp"
#include "support.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace {

using namespace polewright;

TEST_CASE("no more threads than allowed are inside lapack") {
    std::atomic<int> inside{0};
    std::atomic<int> most{0};
    std::vector<std::thread> threads(100);
    for (std::thread& thread : threads) {
        thread = std::thread([&] {
            const lapack::Pass pass;
            const int count = ++inside;
            for (int seen = most; seen < count && !most.compare_exchange_weak(seen, count);) {}
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            --inside;
        });
    }
    for (std::thread& thread : threads) thread.join();
    REQUIRE(most > 1);
    REQUIRE(most <= lapack::most_threads_inside);
}

TEST_CASE("the processors mode changes no answer and is restored") {
    const Matrix graded{{-1, 1e308}, {2e-308, -1}};
    const Matrix a{{0.1, 0.7, 0.3}, {0.9, 0.2, 0.6}, {0.4, 0.8, 0.5}};
    const Matrix b{{0.3}, {0.1}, {0.7}};
    const Matrix expected = place(a, b, {-1, -2, -3}).gain;
    for (const int rounding : {FE_TONEAREST, FE_UPWARD, FE_TOWARDZERO}) {
        std::fesetround(rounding);
#ifdef __x86_64__
        _mm_setcsr(_mm_getcsr() | 0x8040U);  // subnormal results and operands are zero
#endif
        const Count count = count_eigenvalues(graded, Region::left_half_plane());
        const Matrix gain = place(a, b, {-1, -2, -3}).gain;
        const int afterwards = std::fegetround();
#ifdef __x86_64__
        const unsigned flushing = _mm_getcsr() & 0x8040U;
        _mm_setcsr(_mm_getcsr() & ~flushing);
        CHECK(flushing == 0x8040U);
#endif
        std::fesetround(FE_TONEAREST);
        REQUIRE(afterwards == rounding);
        REQUIRE(count.inside == 1);
        REQUIRE(count.outside == 1);
        REQUIRE(support::relative_error(gain, expected) == 0);
    }
}

TEST_CASE("lack of memory is still a bad alloc") {
    const OutOfMemoryError error(std::size_t{3} << 30U);
    const std::bad_alloc& base = error;
    REQUIRE(std::string(base.what()).find("3222 MB") != std::string::npos);
}

}  // namespace
