#include "support.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace pw = polewright;

std::mt19937 support::seeded(pw::Index key) {
    const char* const seed = std::getenv("POLEWRIGHT_SEED");  // NOLINT(concurrency-mt-unsafe)
    const pw::Index offset = seed == nullptr ? 0 : 1000003 * std::stol(seed);
    return std::mt19937(static_cast<unsigned>(key + offset));
}

pw::Matrix support::random_matrix(std::mt19937& random, pw::Index rows, pw::Index cols,
                                  double scale) {
    std::normal_distribution<double> normal(0, scale);
    pw::Matrix m(rows, cols);
    std::generate_n(m.data(), rows * cols, [&] { return normal(random); });
    return m;
}

pw::Matrix support::add_product(pw::Matrix c, double factor, pw::MatrixView a, pw::MatrixView b) {
    for (pw::Index j = 0; j < c.cols(); ++j) {
        for (pw::Index k = 0; k < a.cols(); ++k) {
            for (pw::Index i = 0; i < c.rows(); ++i) c(i, j) += factor * a(i, k) * b(k, j);
        }
    }
    return c;
}

pw::Matrix support::reflected(const pw::Matrix& a, std::mt19937& random) {
    const pw::Index n = a.rows();
    const pw::Matrix v = random_matrix(random, n, 1);
    const double squared = add_product(pw::Matrix(1, 1), 1, v.view().transposed(), v)(0, 0);
    pw::Matrix h = add_product(pw::Matrix(n, n), -2 / squared, v, v.view().transposed());
    for (pw::Index i = 0; i < n; ++i) h(i, i) += 1;
    return add_product(pw::Matrix(n, n), 1, h, add_product(pw::Matrix(n, n), 1, a, h));
}

double support::relative_error(pw::MatrixView found, pw::MatrixView expected) {
    REQUIRE(found.rows() == expected.rows());
    REQUIRE(found.cols() == expected.cols());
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
