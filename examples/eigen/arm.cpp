// Swings an arm with an elastic joint upright, placing its poles afresh at every step of the loop.
#include <cmath>
#include <iostream>
#include <polewright/eigen.hpp>

namespace pw = polewright;

namespace {

constexpr double link = 0.4;        // kg m^2
constexpr double rotor = 0.05;      // kg m^2, after the gears
constexpr double stiffness = 80.0;  // N m / rad
constexpr double weight = 6.0;      // N m, with the arm level
constexpr double step = 1e-3;       // s

/// x' = A(x) x + b u, for the angles of the link and the rotor from upright, and their rates.
Eigen::Matrix4d dynamics(double angle) {
    const double gravity = weight * (std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle);
    return Eigen::Matrix4d{{0, 0, 1, 0},
                           {0, 0, 0, 1},
                           {(gravity - stiffness) / link, stiffness / link, 0, 0},
                           {stiffness / rotor, -stiffness / rotor, 0, 0}};
}

}  // namespace

int main() try {
    const Eigen::Vector4d b(0, 0, 0, 1 / rotor);
    const Eigen::Vector4d poles = (step * Eigen::Array4d(-8, -10, -40, -50)).exp();

    // Before the loop: one checked design.
    const pw::Placement design =
        pw::place(Eigen::Matrix4d::Identity() + step * dynamics(0), step * b, poles);
    if (!design.diagnostics->warning.empty()) throw std::runtime_error(design.diagnostics->warning);
    std::cout << "gain when upright: " << pw::to_eigen(design.gain) << '\n';

    // In the loop: nothing is allocated after the first step.
    pw::Workspace workspace;
    Eigen::Vector4d x(2, 2, 0, 0);
    for (int k = 0; k < 3000; ++k) {
        const Eigen::Matrix4d a = Eigen::Matrix4d::Identity() + step * dynamics(x(0));
        const Eigen::RowVector4d gain = pw::to_eigen<1, 4>(workspace.place(a, step * b, poles));
        x = a * x - step * b * gain.dot(x);
    }
    std::cout << "angle after 3 s: " << x(0) << " rad\n";
    return x.norm() < 1e-6 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
