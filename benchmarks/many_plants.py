"""One gain for many plants, beside SciPy's optimizers and a common Lyapunov matrix."""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import cvxpy
import numpy as np
from scipy import optimize

import polewright as pw
from harness import Row, Table, race, seconds, verify
from plant_sets import abscissa, loop_poles, planted_set, refined, two_carts

Cost = Callable[[np.ndarray], float]


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def restarted(cost: Cost, size: int, method: str, limit: float, enough: float) -> float:
    """The least value that SciPy finds within `limit` seconds. It stops at once at `enough`."""
    rng, end, best = np.random.default_rng(0), time.perf_counter() + limit, np.inf

    def watched(x: np.ndarray) -> float:
        nonlocal best
        best = min(best, value := cost(x))
        if best < enough or time.perf_counter() > end:
            raise TimeoutError
        return value

    try:
        while True:
            optimize.minimize(watched, rng.standard_normal(size), method=method)
    except TimeoutError:
        return best


def ours_on(A: np.ndarray, B: np.ndarray, C: np.ndarray) -> float:
    try:
        return abscissa(A, B, C, pw.place_in_region(A, B, C=C).gain)
    except pw.ConvergenceError:
        return np.inf


def scipys_on(method: str, A: np.ndarray, B: np.ndarray, C: np.ndarray) -> float:
    m, p = B.shape[-1], C.shape[-2]
    return restarted(lambda k: abscissa(A, B, C, k.reshape(m, p)), m * p, method, 1, 0)


def planted(count: int) -> Iterator[Table]:
    solvers = [ours_on, partial(scipys_on, "Nelder-Mead"), partial(scipys_on, "BFGS")]
    rows = []
    for size in [(4, 1, 2), (6, 2, 3), (10, 3, 3)]:
        rng = np.random.default_rng(0)
        sets = [planted_set(rng, *size) for _ in range(count)]
        runs = (np.array([timed(partial(solve, *x)) for x in sets]).T for solve in solvers)
        rows.append([str(size), *(f"{sum(v < 0)} in {seconds(np.median(t))}" for v, t in runs)])
    title = (
        f"Of {count} planted sets of 16 plants: those stabilized within 1 s, and the median time"
    )
    yield Table(title, ["n, m, p", "ours", "Nelder-Mead", "BFGS"], rows)


def common_lyapunov(A: np.ndarray, B: np.ndarray, radius: float, steps: int) -> float:
    """The fastest decay that one quadratic function proves, by bisection."""
    P, Y = cvxpy.Variable((4, 4), symmetric=True), cvxpy.Variable((1, 4))
    decay, constraints = cvxpy.Parameter(), [P >> np.eye(4)]
    for M in (a @ P - B @ Y for a in A):
        constraints += [M + M.T + 2 * decay * P << 0]
        constraints += [cvxpy.bmat([[radius * P, M], [M.T, radius * P]]) >> 0]
    problem, low, high = cvxpy.Problem(cvxpy.Minimize(0), constraints), 0.0, 1.0
    for _ in range(steps):
        decay.value = (low + high) / 2
        try:
            problem.solve(cvxpy.CLARABEL)
        except cvxpy.SolverError:
            high = decay.value
            continue
        low, high = (decay.value, high) if problem.status == "optimal" else (low, decay.value)
    return low


def fastest_proved(A: np.ndarray, B: np.ndarray, radius: float, steps: int) -> float:
    low, high = 0.0, 1.0
    for _ in range(steps):
        decay = (low + high) / 2
        try:
            regions = [pw.HalfPlane(-decay, -1), pw.Disk(0, radius)]
            found = pw.place_in_region(A, B, regions, between=True)
        except pw.ConvergenceError:
            high = decay
            continue
        verify(abscissa(refined(A, 300), B, np.eye(4), found.gain) + decay, 0, "the shortfall")
        low, high = (decay, high) if found.proved else (low, decay)
    return low


def carts(limit: float, steps: int) -> Iterator[Table]:
    rows = []
    for label, springs in (("k = 1", [1.0]), ("k from 0.5 to 2", np.linspace(0.5, 2, 7))):
        plants = [two_carts(k) for k in springs]
        A, B, C = (np.zeros(shape) for shape in ((len(plants), 6, 6), (6, 3), (3, 6)))
        A[:, :4, :4], B[:4, :1], C[:1, :4] = [x[0] for x in plants], *plants[0][1:]
        B[4:, 1:] = C[1:, 4:] = np.eye(2)

        def cost(k: np.ndarray, A: Any = A, B: Any = B, C: Any = C) -> float:
            return abscissa(A, B, C, k.reshape(3, 3))

        with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
            found, took = timed(partial(pw.tune_controller, plants, order=2))
        every = np.linspace(springs[0], springs[-1], 200)
        decay = -max(loop_poles(two_carts(k), found).real.max() for k in every)
        peers = (
            f"{x}: {-restarted(cost, 9, x, limit, -np.inf):.3f}" for x in ("Nelder-Mead", "BFGS")
        )
        rows.append(
            [
                f"order 2, {label}",
                f"{decay:.3f} in {seconds(took)}",
                f"{', '.join(peers)}, in {limit:g} s each",
            ]
        )
    pair = np.array([two_carts(k)[0] for k in (0.5, 2)]), two_carts(1)[1]
    with warnings.catch_warnings(action="ignore"):
        ours, theirs = (
            timed(partial(f, *pair, 3, steps)) for f in (fastest_proved, common_lyapunov)
        )
    shown = [f"{decay:.3f} in {seconds(took)}" for decay, took in (ours, theirs)]
    rows.append(["states, radius 3, proved for all k", shown[0], f"cvxpy's LMI: {shown[1]}"])
    yield Table("Two carts: the slowest decay", ["controller", "ours", "peers"], rows)


def many(few: int, budget: float) -> Iterator[Row]:
    stacks = planted_set(np.random.default_rng(0), 10, 3, 3, 10 * few)
    verify(ours_on(*stacks), 0, "the spectral abscissa")
    calls = (
        partial(pw.place_in_region, *(M[:k] for M in stacks[:2]), C=stacks[2][:k])
        for k in (10 * few, few)
    )
    times = race(*calls, budget=budget)
    yield Row(f"{10 * few} plants", "n=10", f"{few} plants", *times, 12, True, "all stable")


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    if smoke:
        return [partial(planted, 1), partial(carts, 0.05, 2), partial(many, 4, 0)]
    return [partial(planted, 100), partial(carts, 5, 9), partial(many, 100, 1)]
