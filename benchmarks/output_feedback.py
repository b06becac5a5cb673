"""Output feedback: planted requests beside a general solver, and real plants to stabilize."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.optimize import least_squares

import polewright as pw
from harness import Row, Table, seconds, verify
from peers import Poles, Real
from problems import load_more_plants, planted_outputs, pole_error


def ours(A: Real, B: Real, C: Real, pattern: Real, poles: Poles) -> Real:
    try:
        return pw.place_output(A, B, C, poles, pattern=pattern).gain
    except pw.ConvergenceError as error:
        return error.gain


def error_of(K: Real, A: Real, B: Real, C: Real, _: Real, poles: Poles) -> float:
    return pole_error(np.linalg.eigvals(A - B @ K @ C), poles)


def baseline(A: Real, B: Real, C: Real, pattern: Real, poles: Poles) -> Real:
    """SciPy's least squares on the loop's polynomial at the poles, from up to 20 random starts."""
    rng, K = np.random.default_rng(0), np.zeros(pattern.shape)
    upper = poles[poles.imag >= 0]
    slopes = np.array([np.prod((z - poles)[poles != z]) for z in upper])
    shifted = upper[:, None, None] * np.eye(len(A)) - A

    def residuals(entries: Real) -> Real:
        K[pattern] = entries
        values = np.linalg.det(shifted + B @ K @ C) / slopes
        return np.r_[values.real, values.imag[upper.imag > 0]]

    for _ in range(20):
        start = rng.standard_normal(np.count_nonzero(pattern))
        K[pattern] = least_squares(residuals, start, max_nfev=200, gtol=1e-12, ftol=1e-6).x
        if error_of(K, A, B, C, pattern, poles) < 1e-6:
            break
    return K


def planted(n: int, m: int, p: int, zeros: float, count: int) -> Iterator[Row]:
    times, errors = np.zeros(2), np.empty((2, count))
    for seed in range(count):
        problem = planted_outputs(n, m, p, seed, zeros)
        for k, routine in enumerate((ours, baseline)):
            start = time.perf_counter()
            K = routine(*problem)
            times[k] += (time.perf_counter() - start) / count
            errors[k, seed] = error_of(K, *problem)
    solved = errors < 1e-6
    verified = verify(np.median(errors[0]), 1e-9, "median pole error")
    verified += ", solved {} (peer {}) of {}".format(*solved.sum(axis=1), count)
    size = f"({n}, {m}, {p})" + (f", {zeros:.0%} zeros" if zeros else "")
    yield Row("place_output, mean", size, "SciPy least_squares", *times, 10, verified=verified)


def plants(largest_order: int) -> Iterator[Table]:
    rows, times = [], []
    for plant in load_more_plants():
        A, B, C = (plant[name] for name in "ABC")
        if len(A) > largest_order:
            continue
        start = time.perf_counter()
        try:
            result = pw.place_in_region(A, B, "left", C=C)
        except (pw.ConvergenceError, pw.UncontrollableError) as error:
            gain, outcome = getattr(error, "gain", B.T @ C.T * 0), type(error).__name__
        else:
            gain, outcome = result.gain, "stabilized"
        elapsed = time.perf_counter() - start
        abscissa = np.linalg.eigvals(A - B @ gain @ C).real.max()
        if outcome == "stabilized":
            verify(abscissa, 0, f"the largest real part for {plant['name']}")
        if gain.any() or outcome != "stabilized":
            times.append(elapsed)
            figures = f"{abscissa:.2g}", f"{np.linalg.norm(gain):.3g}", seconds(elapsed)
            rows.append([plant["name"], str(len(A)), outcome, *figures])
    rows += [["median", "", "", "", "", seconds(np.median(times))]] if times else []
    headings = ["plant", "n", "outcome", "largest real part", "|K|", "time"]
    yield Table("Output feedback for the plants that are not stable", headings, rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    if smoke:
        return [partial(planted, 6, 4, 3, 0, 3), partial(plants, 3)]
    sizes = (6, 4, 3, 0), (6, 2, 3, 0), (12, 4, 4, 0), (8, 4, 4, 0.3), (20, 5, 5, 0)
    return [*(partial(planted, *size, 100) for size in sizes), partial(plants, 60)]
