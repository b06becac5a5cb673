#include "kernels/dispatch.hpp"

#include <cstdlib>

#ifdef POLEWRIGHT_X86_KERNELS
#include <cpuid.h>
#endif

#include "polewright/config.hpp"
#include "polewright/errors.hpp"

namespace polewright {
namespace {

struct Choice {
    const char* name;
    const kernels::Build* build;
    /// For matrices whose columns fill no more than half of its vectors.
    const kernels::Build* narrow = build;
};

#ifdef POLEWRIGHT_X86_KERNELS
bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/// __builtin_cpu_supports would need a run-time library that clang-cl does not link.
void add_wide_builds(std::vector<Choice>& choices) {
    unsigned a = 0;
    unsigned b = 0;
    unsigned c = 0;
    unsigned d = 0;
    if (__get_cpuid(1, &a, &b, &c, &d) == 0 || !has_all(c, bit_OSXSAVE | bit_FMA)) return;
    unsigned saved = 0;  // the registers that the operating system preserves
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));  // NOLINT(portability-no-assembler)
    if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0) return;
    if (!has_all(saved, 0x6) || !has_all(b, bit_AVX2)) return;
    choices.push_back({"avx2", &kernels::avx2});
    // AVX-512 slows the clock, and has nothing to give back on four rows.
    if (has_all(saved, 0xe6) && has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL))
        choices.push_back({"avx512", &kernels::avx512, &kernels::avx2});
}
#endif

std::vector<Choice> supported() {
    std::vector<Choice> choices{{"baseline", &kernels::baseline}};
#ifdef POLEWRIGHT_X86_KERNELS
    add_wide_builds(choices);
#endif
    return choices;
}

Choice choose() {
    const std::vector<Choice> choices = supported();
    const char* variable = std::getenv("POLEWRIGHT_SIMD");  // NOLINT(concurrency-mt-unsafe)
    const std::string forced = variable == nullptr ? "" : variable;
    if (forced.empty()) return choices.back();
    std::string names;
    for (const Choice& choice : choices) {
        if (forced == choice.name) return {choice.name, choice.build};
        names += (names.empty() ? "" : ", ") + std::string(choice.name);
    }
    throw InputError("POLEWRIGHT_SIMD is '" + forced + "', but this machine offers " + names);
}

const Choice& chosen() {
    static const Choice choice = choose();
    return choice;
}

}  // namespace

const char* version() { return POLEWRIGHT_VERSION; }

std::string instruction_set() { return chosen().name; }

std::vector<std::string> available_instruction_sets() {
    std::vector<std::string> names;
    for (const Choice& choice : supported()) names.emplace_back(choice.name);
    return names;
}

const kernels::Build& kernels::build() { return *chosen().build; }

const kernels::Build& kernels::narrow_build() { return *chosen().narrow; }

const kernels::Routines& kernels::routines(bool extended, Index order) {
    const Build& kernels = order <= 4 ? *chosen().narrow : build();
    return extended ? kernels.extended : kernels.plain;
}

kernels::Poll kernels::as_poll(const Interrupt& interrupt) {
    if (!interrupt) return {nullptr, nullptr};
    return {[](const void* context) { (*static_cast<const Interrupt*>(context))(); }, &interrupt};
}

}  // namespace polewright
