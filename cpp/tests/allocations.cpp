#include <atomic>
#include <cstdlib>
#include <new>

#include "support.hpp"

namespace {

std::atomic<long>& allocation_count() {
    static std::atomic<long> count{0};
    return count;
}

}  // namespace

long support::allocations() { return allocation_count(); }

// The array forms too, which the sanitizers would otherwise replace with their own.
__attribute__((noinline)) void* operator new(std::size_t size) {
    ++allocation_count();
    if (void* memory = std::malloc(size + 1)) return memory;
    throw std::bad_alloc();
}
void* operator new[](std::size_t size) { return operator new(size); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
    ++allocation_count();
    return std::malloc(size + 1);
}
// Inlined, these would look to GCC like a free of what `new` returned.
__attribute__((noinline)) void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    operator delete(memory);
}
void operator delete[](void* memory) noexcept { operator delete(memory); }
void operator delete[](void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
