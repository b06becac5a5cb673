#include "core/parallel.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <system_error>

namespace polewright::detail {
namespace {

/// Unwinds a thread after another has failed.
struct Stopped : std::exception {};

}  // namespace

Index worker_count(Index asked, Index useful) {
    constexpr Index most = 1024;
    if (useful <= 1) return 1;
    if (asked == 0) asked = usable_cores();
    return std::clamp<Index>(asked, 1, std::min(useful, most));
}

void for_each_piece(Index count, Index workers, const Interrupt& interrupt, const Piece& piece) {
    std::atomic<Index> next{0};
    std::atomic<bool> stop{false};
    const auto work = [&](Index worker) {
        const Interrupt check = [&] {
            if (stop.load(std::memory_order_relaxed)) throw Stopped();
            if (worker == 0 && interrupt) interrupt();
        };
        try {
            for (Index index = next++; index < count; index = next++) {
                check();
                piece(worker, index, check);
            }
        } catch (const Stopped&) {
            return;
        } catch (...) {
            stop = true;
            throw;
        }
    };

    std::vector<std::future<void>> others;  // whose destructors wait
    others.reserve(workers);
    try {
        for (Index worker = 1; worker < workers; ++worker) {
            try {
                others.push_back(std::async(std::launch::async, work, worker));
            } catch (const std::system_error&) {
                break;
            }
        }
        work(0);
        for (std::future<void>& other : others) {
            while (other.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
                if (interrupt) interrupt();
            }
            other.get();
        }
    } catch (...) {
        stop = true;
        throw;
    }
}

}  // namespace polewright::detail
