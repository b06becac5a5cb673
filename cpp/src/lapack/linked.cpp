// The table for C++ programs: Fortran symbols from the LAPACK that CMake found.
#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

#include "lapack/gate.hpp"
#include "lapack/table.hpp"
#include "polewright/errors.hpp"

#ifndef POLEWRIGHT_LAPACK_PREFIX
#define POLEWRIGHT_LAPACK_PREFIX
#endif
#define POLEWRIGHT_PASTE(prefix, name) prefix##name##_
#define POLEWRIGHT_EXPAND(prefix, name) POLEWRIGHT_PASTE(prefix, name)
#define POLEWRIGHT_SYMBOL(name) POLEWRIGHT_EXPAND(POLEWRIGHT_LAPACK_PREFIX, name)

#define POLEWRIGHT_DECLARE(library, name, arguments) extern "C" void POLEWRIGHT_SYMBOL(name)();
POLEWRIGHT_ROUTINES(POLEWRIGHT_DECLARE)
extern "C" void POLEWRIGHT_SYMBOL(ilaver)(void* major, void* minor, void* patch);

namespace polewright::lapack {
namespace {

template <class Argument>
auto hidden_length() {
    if constexpr (std::is_same_v<Argument, C>) {
        return std::tuple<std::size_t>{1};
    } else {
        return std::tuple<>{};
    }
}

/// Fortran expects the length of each character argument after the declared ones.
template <void (*Symbol)(), class... Arguments>
void call_fortran(Arguments... arguments) {
    std::apply(
        [=](auto... lengths) {
            reinterpret_cast<void (*)(Arguments..., decltype(lengths)...)>(Symbol)(arguments...,
                                                                                   lengths...);
        },
        std::tuple_cat(hidden_length<Arguments>()...));
}

/// CMake cannot see every LAPACK that a program links, so ask the one that answers. Its version has
/// room here for either width.
bool has_wide_integers() {
    std::array<std::int32_t, 2> major{-1, -1};
    std::int64_t minor = 0;
    std::int64_t patch = 0;
    POLEWRIGHT_SYMBOL(ilaver)(major.data(), &minor, &patch);
    return major[1] != -1;
}

}  // namespace

const Table& table() {
#define POLEWRIGHT_ENTRY(library, name, arguments) call_fortran<POLEWRIGHT_SYMBOL(name)>,
    static const Table linked{POLEWRIGHT_ROUTINES(POLEWRIGHT_ENTRY)};
    [[maybe_unused]] static const bool is_guarded = (guard_forks(), true);
    static const bool is_wide = has_wide_integers();
    if (is_wide) {
        throw Error("this program's LAPACK has 64-bit integers, and polewright needs one with 32");
    }
    return linked;
}

}  // namespace polewright::lapack
