#include "core/storage.hpp"

#include <limits>

#include "polewright/errors.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace polewright::detail {
namespace {

/// With small pages, every column of a window has its own entry in the address cache.
void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{1} << 21U;
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // only advice: may fail
    }
#endif
}

}  // namespace

Storage::Storage(Index count, bool extended) : plane_(padded(count)), extended_(extended) {
    constexpr std::size_t alignment = kernels::max_lanes * sizeof(double);
    const auto used = static_cast<std::size_t>(size());
    try {
        memory_.reset(new double[used + kernels::max_lanes]);
    } catch (const std::bad_alloc&) {
        throw OutOfMemoryError(used * sizeof(double));
    }
    void* start = memory_.get();
    std::size_t space = (used * sizeof(double)) + alignment;
    prefer_huge_pages(start, space);
    high_ = static_cast<double*>(std::align(alignment, used * sizeof(double), start, space));
#ifndef NDEBUG
    std::fill_n(high_, size(), std::numeric_limits<double>::quiet_NaN());  // shows early reads
#endif
}

}  // namespace polewright::detail
