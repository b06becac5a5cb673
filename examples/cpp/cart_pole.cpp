// Balances a pendulum on a cart by state feedback.
#include <exception>
#include <iostream>
#include <polewright/polewright.hpp>

namespace pw = polewright;

int main() try {
    const double cart = 1.0;      // kg
    const double bob = 0.1;       // kg
    const double length = 0.5;    // m
    const double gravity = 9.81;  // m/s^2

    const pw::Matrix a{{0, 1, 0, 0},
                       {0, 0, -bob * gravity / cart, 0},
                       {0, 0, 0, 1},
                       {0, 0, (cart + bob) * gravity / (cart * length), 0}};
    const pw::Matrix b{{0}, {1 / cart}, {0}, {-1 / (cart * length)}};

    const pw::Placement result = pw::place(a, b, {{-2, 1}, {-2, -1}, -5, -6});

    std::cout << "gain ";
    for (pw::Index j = 0; j < a.cols(); ++j) std::cout << ' ' << result.gain(0, j);
    std::cout << "\npoles";
    for (const pw::Complex pole : result.diagnostics->poles) std::cout << ' ' << pole;
    std::cout << '\n' << result.diagnostics->warning;
    return result.diagnostics->warning.empty() ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
