// What the tests share.
#pragma once

#include <catch2/catch.hpp>
#include <random>
#include <string>

#include "polewright/polewright.hpp"

namespace support {

/// Matches an exception whose message has these words.
class Says final : public Catch::MatcherBase<std::exception> {
public:
    explicit Says(std::string words) : words_(std::move(words)) {}

    bool match(const std::exception& error) const override {
        return std::string(error.what()).find(words_) != std::string::npos;
    }

protected:
    std::string describe() const override { return "says \"" + words_ + '"'; }

private:
    std::string words_;
};

/// Calls of `operator new` so far, on all threads.
long allocations();

/// The one source of random numbers. POLEWRIGHT_SEED gives every test other draws.
std::mt19937 seeded(polewright::Index key);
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

}  // namespace support
