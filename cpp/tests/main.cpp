#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>

#include "harness.hpp"

namespace pw = polewright;

namespace {

struct Suite {
    std::vector<std::pair<const char*, void (*)()>> tests;
    std::string context;
};

Suite& suite() {
    static Suite all;
    return all;
}

}  // namespace

bool harness::add_test(const char* claim, void (*body)()) noexcept {
    suite().tests.emplace_back(claim, body);
    return true;
}

void harness::note(const std::string& context) { suite().context = context; }

void harness::require(bool holds, const char* condition, const char* file, int line) {
    if (!holds) throw std::logic_error(file + (":" + std::to_string(line)) + ": " + condition);
}

pw::Matrix harness::random_matrix(std::mt19937& random, pw::Index rows, pw::Index cols,
                                  double scale) {
    std::normal_distribution<double> normal(0, scale);
    pw::Matrix m(rows, cols);
    std::generate_n(m.data(), rows * cols, [&] { return normal(random); });
    return m;
}

pw::Matrix harness::add_product(pw::Matrix c, double factor, pw::MatrixView a, pw::MatrixView b) {
    for (pw::Index j = 0; j < c.cols(); ++j) {
        for (pw::Index k = 0; k < a.cols(); ++k) {
            for (pw::Index i = 0; i < c.rows(); ++i) c(i, j) += factor * a(i, k) * b(k, j);
        }
    }
    return c;
}

pw::Matrix harness::reflected(const pw::Matrix& a, std::mt19937& random) {
    const pw::Index n = a.rows();
    const pw::Matrix v = random_matrix(random, n, 1);
    const double squared = add_product(pw::Matrix(1, 1), 1, v.view().transposed(), v)(0, 0);
    pw::Matrix h = add_product(pw::Matrix(n, n), -2 / squared, v, v.view().transposed());
    for (pw::Index i = 0; i < n; ++i) h(i, i) += 1;
    return add_product(pw::Matrix(n, n), 1, h, add_product(pw::Matrix(n, n), 1, a, h));
}

double harness::relative_error(pw::MatrixView found, pw::MatrixView expected) {
    REQUIRE(found.rows() == expected.rows() && found.cols() == expected.cols());
    double error = 0;
    double size = 0;
    for (pw::Index j = 0; j < found.cols(); ++j) {
        for (pw::Index i = 0; i < found.rows(); ++i) {
            error = std::hypot(error, found(i, j) - expected(i, j));
            size = std::hypot(size, expected(i, j));
        }
    }
    return size == 0 ? error : error / size;
}

int main() {
    constexpr int skipped = 77;
    if (const char* forced = std::getenv("POLEWRIGHT_SIMD")) {  // NOLINT(concurrency-mt-unsafe)
        const auto available = pw::available_instruction_sets();
        if (std::count(available.begin(), available.end(), forced) == 0) return skipped;
        if (pw::instruction_set() != forced) return 1;
    }
    std::size_t failed = 0;
    for (const auto& [claim, body] : suite().tests) {
        suite().context.clear();
        try {
            body();
        } catch (const std::exception& error) {
            ++failed;
            std::cout << "FAILED " << claim << " [" << suite().context << "] " << error.what()
                      << '\n';
        }
    }
    std::cout << suite().tests.size() - failed << " passed, " << failed << " failed\n";
    return failed == 0 ? 0 : 1;
}
