#define CATCH_CONFIG_RUNNER
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>

#include "polewright/config.hpp"

int main(int argc, char** argv) try {
    constexpr int skipped = 77;
    if (const char* forced = std::getenv("POLEWRIGHT_SIMD")) {  // NOLINT(concurrency-mt-unsafe)
        const auto available = polewright::available_instruction_sets();
        if (std::count(available.begin(), available.end(), forced) == 0) return skipped;
        if (polewright::instruction_set() != forced) return 1;
    }
    // Catch2 returns the number of failures, which could be taken for a skip.
    return Catch::Session().run(argc, argv) == 0 ? 0 : 1;
} catch (...) {
    return 1;
}
