// Fails if the way in which the library was built or linked has changed what it does.
#include <cmath>
#include <iostream>
#include <polewright/polewright.hpp>

namespace pw = polewright;

namespace {

bool throws_across_libraries() {
    try {
        pw::place(pw::Matrix{{1, 0}, {0, 2}}, pw::Matrix{{1}, {0}}, {-1, -2});
    } catch (const pw::UncontrollableError& error) {
        return error.poles().size() == 1;
    }
    return false;
}

/// A program linked with -Ofast starts with subnormal numbers turned off.
bool sees_subnormal_numbers() {
    const pw::Count count = pw::count_eigenvalues(pw::Matrix{{-1, 1e308}, {2e-308, -1}});
    return count.inside == 1 && count.outside == 1;
}

bool calls_lapack() {
    const pw::Matrix a{{-1, 2}, {-2, -1}};
    return std::abs(pw::solve_lyapunov(a, pw::Matrix{{2, 0}, {0, 2}}).x(0, 0) - 1) < 1e-14;
}

/// Closing a chain of integrators into a ring gives it the poles of z^n + 1.
bool runs_the_vector_kernels() {
    for (const pw::Index n : {8, 40, 100}) {
        pw::Matrix a(n, n);
        pw::Matrix b(n, 1);
        std::vector<pw::Complex> poles;
        b(0, 0) = 1;
        for (pw::Index i = 1; i < n; ++i) a(i, i - 1) = 1;
        for (pw::Index i = 1; i < n; i += 2) {
            poles.push_back(
                std::polar(1.0, std::acos(-1) * static_cast<double>(i) / static_cast<double>(n)));
            poles.push_back(std::conj(poles.back()));
        }
        if (!(std::abs(pw::place(a, b, poles).gain(0, n - 1) - 1) < 1e-12)) return false;
    }
    return true;
}

bool keeps_a_workspace() {
    pw::Workspace workspace;
    return workspace.place(pw::Matrix{{0, 1}, {100, 0}}, pw::Matrix{{0}, {1}}, {-1, -2})(0, 0) ==
           102;
}

}  // namespace

int main() try {
    int number = 0;
    for (const auto check : {calls_lapack, throws_across_libraries, sees_subnormal_numbers,
                             runs_the_vector_kernels, keeps_a_workspace}) {
        ++number;
        if (!check()) throw std::runtime_error("check " + std::to_string(number) + " failed");
    }
    std::cout << "polewright " << pw::version() << " works, on " << pw::instruction_set() << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
