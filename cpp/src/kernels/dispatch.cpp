#include "kernels/dispatch.hpp"

#include <cstdlib>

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

std::vector<Choice> supported() {
    std::vector<Choice> choices{{"baseline", &kernels::baseline}};
#ifdef POLEWRIGHT_X86_KERNELS
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        choices.push_back({"avx2", &kernels::avx2});
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512vl")) {
            choices.push_back({"avx512", &kernels::avx512});
        }
    }
#endif
    return choices;
}

Choice choose() {
    const std::vector<Choice> choices = supported();
    const char* variable = std::getenv("POLEWRIGHT_SIMD");  // NOLINT(concurrency-mt-unsafe)
    const std::string forced = variable == nullptr ? "" : variable;
    if (forced.empty()) {
        // AVX-512 slows the clock, and has nothing to give back on four rows.
        Choice widest = choices.back();
        if (choices.size() == 3) widest.narrow = choices[1].build;
        return widest;
    }
    std::string names;
    for (const Choice& choice : choices) {
        if (forced == choice.name) return choice;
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

const kernels::Routines& kernels::routines(bool extended, Index order) {
    const Build& kernels = order <= 4 ? *chosen().narrow : build();
    return extended ? kernels.extended : kernels.plain;
}

kernels::Poll kernels::as_poll(const Interrupt& interrupt) {
    if (!interrupt) return {nullptr, nullptr};
    return {[](const void* context) { (*static_cast<const Interrupt*>(context))(); }, &interrupt};
}

}  // namespace polewright
