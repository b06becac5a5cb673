"""Physical plants with the poles of a quadratic regulator, so that a good gain exists."""

import numpy as np
from scipy.linalg import solve_continuous_are, solve_discrete_are

import families
import vehicles
from seeds import seeded


def lateral(rng):
    A, B = vehicles.LATERAL
    return A * rng.uniform(0.8, 1.2, A.shape), B * rng.uniform(0.8, 1.2, B.shape)


def longitudinal(rng):
    return vehicles.aircraft(rng.uniform(40, 80))


def quadrotor(rng):
    return vehicles.quadrotor(rng.uniform(0.5, 3))


def chain(rng):
    """Three to six masses between springs and dampers. Two or three of them are pushed."""
    count = rng.integers(3, 7)
    masses, springs = rng.uniform(0.5, 2, (count, 1)), rng.uniform(0.5, 3, count)
    stretch = np.eye(count) - np.eye(count, k=-1)
    pushed = np.eye(count)[:, rng.choice(count, rng.integers(2, 4), replace=False)]
    return families.second_order(stretch.T * springs @ stretch / masses, 0.02, pushed / masses)


def satellite(rng):
    """Two axes of a hub with a torque on each, and two flexible panels that feel both."""
    mass = np.diag([*rng.uniform(8, 15, 2), 1, 1])
    mass[:2, 2:] = np.array([[1.2, 0.3], [0.3, 1.2]]) * rng.uniform(0.5, 1.3, (2, 2))
    mass[2:, :2] = mass[:2, 2:].T
    rates, inverse = np.r_[0, 0, rng.uniform(1, 3, 2)], np.linalg.inv(mass)
    A, B = families.second_order(inverse * rates**2, 0, inverse[:, :2])
    A[4:, 4:] = -0.01 * inverse * rates
    return A, B


def tanks(rng):
    """Johansson's four tanks. Each pump feeds a lower tank and the upper one across from it."""
    lags, areas = rng.uniform(20, 90, 4), rng.uniform(25, 35, 4)
    first, second = rng.uniform(0.3, 0.8, 2)
    A = (np.eye(4, k=2) * areas / areas[:, None] - np.eye(4)) / lags
    shares = [[first, 0], [0, second], [0, 1 - second], [1 - first, 0]]
    return A, 3.3 * np.array(shares) / areas[:, None]


FAMILIES = {
    "aircraft, lateral": lateral,
    "aircraft, longitudinal": longitudinal,
    "quadrotor": quadrotor,
    "chain of masses": chain,
    "satellite with panels": satellite,
    "four tanks": tanks,
}


def regulator(A, B, Q, R, discrete=False):
    if not discrete:
        return np.linalg.solve(R, B.T @ solve_continuous_are(A, B, Q, R))
    P = solve_discrete_are(A, B, Q, R)
    return np.linalg.solve(R + B.T @ P @ B, B.T @ P @ A)


def family(name, count, period=None):
    """A, B, the request and the regulator's gain, with weights from gentle to firm."""
    rng, designs = seeded([list(FAMILIES).index(name), 27]), []
    for _ in range(count):
        A, B = FAMILIES[name](rng)
        if period:
            A, B = families.sample(A, B, period)
        Q = np.diag(10 ** (rng.uniform(-2, 2) + rng.uniform(-0.5, 0.5, len(A))))
        K = regulator(A, B, Q, np.diag(10 ** rng.uniform(-0.5, 0.5, B.shape[1])), bool(period))
        designs.append((A, B, np.linalg.eigvals(A - B @ K), K))
    return designs
