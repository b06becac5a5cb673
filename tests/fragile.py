"""Designs that small errors can ruin, and what such errors do."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from problems import random_poles
from seeds import seeded


def sizes(rng):
    n = rng.integers(3, 9)
    return n, rng.integers(2, min(n - 1, 4) + 1)


def stiff(rng):
    """Each state has its own rate, from 1e-3 to 1e6, and each pole is to be a few times faster."""
    n, m = sizes(rng)
    rates = np.sort(10 ** rng.uniform(-3, 6, n))
    A = rates[:, None] * (0.3 * rng.standard_normal((n, n)) - np.eye(n))
    return A, rates[:, None] * rng.standard_normal((n, m)), -rates * rng.uniform(1.5, 3, n)


def bad_units(rng):
    """A random plant with its states in units from 1e-6 to 1e6."""
    n, m = sizes(rng)
    units = 10 ** rng.uniform(-6, 6, (n, 1))
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    return A * units.T / units, B / units, random_poles(rng, n)


def nearly_dependent(rng):
    """The last input differs from the first by 1e-2 to 1e-8."""
    n, m = sizes(rng)
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    B[:, -1] = B[:, 0] + 10 ** rng.uniform(-8, -2) * B[:, -1]
    return A, B, random_poles(rng, n)


FAMILIES = {"stiff": stiff, "bad units": bad_units, "nearly dependent": nearly_dependent}


def family(name, count, seed=0):
    rng = seeded([seed, len(name)])
    return [FAMILIES[name](rng) for _ in range(count)]


def perturbed(rng, M, error):
    return M * (1 + error * rng.standard_normal(np.shape(M)))


def survives(rng, A, B, K, error=1e-3):
    """Whether the loop is stable after a random relative error in each entry of B."""
    return (
        np.isfinite(K).all() and np.linalg.eigvals(A - perturbed(rng, B, error) @ K).real.max() < 0
    )


def formula(A, B, K, poles=None):
    """The fragility of a loop in continuous time. `poles`, none of them zero, say which repeat."""
    found, X = np.linalg.eig(A - B @ K)
    poles = found if poles is None else poles
    partners = linear_sum_assignment(abs(np.subtract.outer(poles, found)) ** 2)[1]
    X, Y = X[:, partners], np.linalg.inv(X)[partners]
    shifts = []
    for pole in poles:
        members = abs(poles - pole) <= 1e-6 * abs(pole)
        P = X[:, members] @ Y[members] / members.sum()
        terms = np.r_[(P.T * A).flat, ((K @ P).T * B).flat, ((P @ B).T * K).flat]
        shifts.append(np.linalg.norm(terms) / abs(pole))
    return max(shifts)


def monte_carlo(rng, A, B, K, poles, scales, error=1e-9, trials=1500):
    """The worst root-mean-square shift of a pole, or of the mean of a repeated one."""
    together = np.equal.outer(poles, poles)

    def means(A, B, K):
        found = np.linalg.eigvals(A - B @ K)
        found = found[linear_sum_assignment(abs(np.subtract.outer(poles, found)) ** 2)[1]]
        return together @ found / together.sum(axis=0)

    disturbed = [means(*(perturbed(rng, M, error) for M in (A, B, K))) for _ in range(trials)]
    return np.max(np.std(disturbed, axis=0) / scales) / error
