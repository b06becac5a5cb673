// As much of a test framework as these tests need, so that they build with no download.
#pragma once

#include <random>
#include <string>

#include "polewright/polewright.hpp"

namespace harness {

bool add_test(const char* claim, void (*body)()) noexcept;
void require(bool holds, const char* condition, const char* file, int line);
/// Names the case that a loop has reached, for the report of a failure.
void note(const std::string& context);

template <class Error, class Call>
bool throws(Call call, const std::string& words) {
    try {
        call();
    } catch (const Error& error) {
        return std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

/// Normal entries times `scale`.
polewright::Matrix random_matrix(std::mt19937& random, polewright::Index rows,
                                 polewright::Index cols, double scale = 1);
/// c + factor * a * b, by the definition.
polewright::Matrix add_product(polewright::Matrix c, double factor, polewright::MatrixView a,
                               polewright::MatrixView b);
/// H A H, for a random reflector H.
polewright::Matrix reflected(const polewright::Matrix& a, std::mt19937& random);
/// |found - expected|_F / |expected|_F, or the numerator if `expected` is zero.
double relative_error(polewright::MatrixView found, polewright::MatrixView expected);

}  // namespace harness

#define TEST(claim)                                                               \
    void claim();                                                                 \
    [[maybe_unused]] const bool claim##_added = harness::add_test(#claim, claim); \
    void claim()
#define REQUIRE(...) harness::require((__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)
#define REQUIRE_THROWS(Error, words, ...) \
    REQUIRE(harness::throws<Error>([&] { __VA_ARGS__; }, words))
