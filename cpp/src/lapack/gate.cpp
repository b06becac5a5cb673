// There is no lock here, since a child process could inherit one held.
#include "lapack/gate.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

#if __has_include(<pthread.h>) && !defined(_WIN32)
#include <pthread.h>
#define POLEWRIGHT_HAS_FORK
#endif

namespace polewright::lapack {
namespace {

/// Each closing adds this much to the count of threads inside.
constexpr int closed = 1 << 16;

std::atomic<int>& inside() {
    static std::atomic<int> count{0};
    return count;
}

/// Sleeps twice as long each time, so that many waiting threads leave the cores to those inside.
class Patience {
public:
    void wait() {
        std::this_thread::sleep_for(pause_);
        pause_ = std::min(2 * pause_, std::chrono::microseconds(50'000));
    }

private:
    std::chrono::microseconds pause_{100};
};

}  // namespace

void guard_forks() {
#ifdef POLEWRIGHT_HAS_FORK
    pthread_atfork([] { close_gate(std::chrono::hours(24)); }, [] { inside() -= closed; },
                   [] { inside() = 0; });
#endif
}

Pass::Pass() {
    Patience patience;
    int count = inside().load(std::memory_order_relaxed);
    while (count >= most_threads_inside || !inside().compare_exchange_weak(count, count + 1)) {
        if (count < most_threads_inside) continue;
        patience.wait();
        count = inside();
    }
}

Pass::~Pass() { --inside(); }

void close_gate(std::chrono::seconds at_most) {
    inside() += closed;
    const auto end = std::chrono::steady_clock::now() + at_most;
    Patience patience;
    while (inside() % closed != 0 && std::chrono::steady_clock::now() < end) patience.wait();
}

}  // namespace polewright::lapack
