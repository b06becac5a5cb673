"""Problems, and measures of error, for the tests and the benchmarks."""

import json
import os
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from seeds import seeded

PLANTS = Path(os.environ.get("POLEWRIGHT_PLANTS", Path(__file__).parents[2] / "shared" / "plants"))


def load_plants(*fields):
    """The plants that have all of `fields`, with their matrices and poles as arrays."""
    plants = []
    for path in sorted(PLANTS.glob("*.json")):
        plant = json.loads(path.read_text())
        if all(field in plant for field in fields):
            plant |= {name: np.array(plant[name]) for name in "ABC" if name in plant}
            if "poles" in plant:
                plant["poles"] = np.array([complex(*pole) for pole in plant["poles"]])
            plants.append(plant)
    return plants


def load_more_plants():
    """The plants of the folder beside that one, all in continuous time."""
    plants = []
    for path in sorted(PLANTS.with_name("more_plants").glob("*.npz")):
        with np.load(path) as arrays:
            plants.append({"name": path.stem} | {name: arrays[name] for name in "ABC"})
    return plants


def known_gain_problem(n, seed=0, m=1):
    """A, B, the poles of A - B K, and K: well conditioned at any order."""
    rng = seeded([n, seed])
    A = rng.standard_normal((n, n)) / np.sqrt(n)
    B = rng.standard_normal((n, m))
    K = rng.standard_normal((m, n)) / n
    return A, B, np.linalg.eigvals(A - B @ K), K


def random_poles(rng, n):
    pairs = rng.integers(0, n // 2 + 1)
    upper = -rng.uniform(0.1, 2, pairs) + 1j * rng.uniform(0.1, 2, pairs)
    return rng.permutation([*upper, *upper.conj(), *-rng.uniform(0.1, 3, n - 2 * pairs)])


def random_rotation(rng, n):
    return np.linalg.qr(rng.standard_normal((n, n)))[0]


def rescaled(A, B, exponents):
    """The same system, with state i in units of 2^exponents[i]."""
    d = np.exp2(exponents)
    return A * d / d[:, None], B / d[:, None]


def relative_error(found, expected):
    scale = np.abs(expected).max() or 1.0
    return np.linalg.norm((found - expected) / scale) / (np.linalg.norm(expected / scale) or 1.0)


def pole_gaps(found, expected):
    """The distance from each expected pole to its own partner among those found."""
    assert len(found) == len(expected)
    distances = np.abs(np.subtract.outer(expected, found))
    return distances[linear_sum_assignment(distances**2)]


def hidden_part(rng, n, cut, m, fixed=None):
    """A pair with `cut` states cut off and hidden by a rotation, and its fixed poles."""
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    A[n - cut :, : n - cut], B[n - cut :] = 0, 0
    if fixed is not None:
        A[n - cut :, n - cut :] = fixed
    Q = random_rotation(rng, n)
    return Q.T @ A @ Q, Q.T @ B, np.linalg.eigvals(A[n - cut :, n - cut :])


def smallest_singular_value(A, B, z):
    return np.linalg.svd(np.column_stack([A - z * np.eye(len(A)), B]), compute_uv=False)[-1]


def chains_of_integrators(lengths):
    """Brunovsky's form, whose controllability indices are `lengths`."""
    ends = np.cumsum(lengths) - 1
    A = np.eye(sum(lengths), k=1)
    A[ends] = 0
    return A, np.eye(len(A))[:, ends]


def eigenvector_condition(A, B, K):
    return np.linalg.cond(np.linalg.eig(A - B @ K)[1], "fro")


def pole_error(found, requested):
    """The largest relative miss, with a pole at zero measured against the smallest other one."""
    sizes = np.abs(requested)
    floor = sizes[sizes > 0].min() if sizes.any() else 1
    return np.max(pole_gaps(found, requested) / np.maximum(sizes, floor))


def known_gain_batch(count, n, seed=0):
    """Stacks of A, B, the poles of A - B K, and K, for one input."""
    rng = seeded(seed)
    A, B = rng.standard_normal((count, n, n)) / np.sqrt(n), rng.standard_normal((count, n, 1))
    K = rng.standard_normal((count, 1, n)) / n
    return A, B, np.linalg.eigvals(A - B @ K), K


def random_matrix(rng, rows, columns, is_complex=False):
    real = rng.standard_normal((rows, columns))
    return real + 1j * rng.standard_normal(real.shape) if is_complex else real


def equation_error(A, B, C, X, discrete):
    """The residual of A X + X B + C or A X B - X + C, over the sizes of its terms."""
    a, b, c, x = map(np.linalg.norm, (A, B, C, X))
    if discrete:
        return np.linalg.norm(A @ X @ B - X + C) / ((a * b + 1) * x + c)
    return np.linalg.norm(A @ X + X @ B + C) / ((a + b) * x + c)


def stable_plants():
    for plant in load_plants():
        poles, discrete = np.linalg.eigvals(plant["A"]), plant.get("time") == "discrete"
        if (np.abs(poles).max() - 1 if discrete else poles.real.max()) < -1e-12:
            yield plant["name"], plant["A"], plant["B"] @ plant["B"].T, discrete


def planted_outputs(n, m, p, seed, zeros=0.0):
    """A, B, C, a pattern, and stable poles that a normal gain with that pattern gives."""
    rng = seeded([n, m, p, seed])
    A, B, C, K = (rng.standard_normal(shape) for shape in ((n, n), (n, m), (p, n), (m, p)))
    pattern = rng.permutation(np.arange(m * p) >= round(zeros * m * p)).reshape(m, p)
    poles = np.linalg.eigvals(A - B @ (K * pattern) @ C).astype(complex)
    shift = poles.real.max() + 0.5
    return A - shift * np.eye(n), B, C, pattern, poles - shift


def four_parts(rng, sizes, m=2, p=2, spread=0):
    """A stable system with Kalman's parts of these sizes, rotated, and in units up to 2^spread."""
    n, part = sum(sizes), np.repeat(np.arange(4), sizes)
    allowed = np.array([[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 1]])
    A = rng.standard_normal((n, n)) * allowed[np.ix_(part, part)]
    A -= (np.linalg.eigvals(A).real.max() + 0.5) * np.eye(n)
    B, C = (
        rng.standard_normal((n, m)) * (part < 2)[:, None],
        rng.standard_normal((p, n)) * (part % 2),
    )
    Q, units = random_rotation(rng, n), np.exp2(rng.uniform(-spread, spread, n))
    return Q.T @ A @ Q * units / units[:, None], Q.T @ B / units[:, None], C @ Q * units


def response(A, B, C, z):
    return C @ np.linalg.solve(z * np.eye(len(A)) - A, B)


def generalized_error(A, E, Q, X, discrete):
    """The same as `equation_error`, for the Lyapunov and Stein equations with an E."""
    terms = [(1, A, A), (-1, E, E)] if discrete else [(1, A, E), (1, E, A)]
    residual = Q + sum(sign * left @ X @ right.conj().T for sign, left, right in terms)
    norm = np.linalg.norm
    return norm(residual) / (norm(Q) + norm(X) * sum(norm(a) * norm(b) for _, a, b in terms))
