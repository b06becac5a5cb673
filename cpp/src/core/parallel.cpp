#include "core/parallel.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <list>
#include <system_error>
#include <thread>

namespace polewright::detail {
namespace {

/// Unwinds a thread after another has failed.
struct Stopped : std::exception {};

/// Not `std::async`: that of libc++ waits for ever on a thread that it could not start.
class Helper {
public:
    explicit Helper(std::packaged_task<void()> task)
        : outcome(task.get_future()), thread_(std::move(task)) {}
    Helper(const Helper&) = delete;
    Helper& operator=(const Helper&) = delete;
    Helper(Helper&&) = delete;
    Helper& operator=(Helper&&) = delete;
    ~Helper() { thread_.join(); }

    std::future<void> outcome;

private:
    std::thread thread_;
};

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

    std::list<Helper> others;
    try {
        for (Index worker = 1; worker < workers; ++worker) {
            try {
                others.emplace_back(std::packaged_task<void()>([&work, worker] { work(worker); }));
            } catch (const std::system_error&) {
                break;
            } catch (const std::bad_alloc&) {
                break;
            }
        }
        work(0);
        for (Helper& other : others) {
            while (other.outcome.wait_for(std::chrono::milliseconds(50)) !=
                   std::future_status::ready) {
                if (interrupt) interrupt();
            }
            other.outcome.get();
        }
    } catch (...) {
        stop = true;
        throw;
    }
}

}  // namespace polewright::detail
