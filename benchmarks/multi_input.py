"""Several inputs: A = randn/sqrt(n), B = randn, K = randn/n, and the poles of A - B K less 0.5."""

from collections.abc import Callable, Iterator
from functools import partial

import control
import numpy as np

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, peak_memory, race, verify
from peers import Poles, Real, scipy_gain
from problems import eigenvector_condition, known_gain_problem, pole_error


def problem(n: int, m: int) -> tuple[Real, Real, Poles]:
    A, B, poles, _ = known_gain_problem(n, m=m)
    return A, B, poles - 0.5


def error_of(K: Real, A: Real, B: Real, poles: Poles) -> float:
    return pole_error(np.linalg.eigvals(A - B @ K), poles)


def against_scipy(n: int, m: int, budget: float) -> Iterator[Row]:
    A, B, poles = problem(n, m)
    ours = partial(pw.place, A, B, poles, objective="conditioning")
    theirs = partial(scipy_gain, A, B, poles)
    verified = verify(error_of(ours().gain, A, B, poles), 1e-10, "pole error")
    condition, peer = (eigenvector_condition(A, B, K) for K in (ours().gain, theirs()))
    verify(condition / peer, 1, "conditioning over SciPy's")
    verified += f", conditioning {condition:.0f} (peer {peer:.0f})"
    yield Row(
        'place, "conditioning"',
        f"n={n}, m={m}",
        "SciPy place_poles",
        *race(ours, theirs, budget=budget),
        20,
        verified=verified,
    )


def small_against_varga(n: int, m: int, budget: float) -> Iterator[Row]:
    """The fastest peer, which is neither checked nor robust."""
    A, B, poles = problem(n, m)
    default, theirs = partial(pw.place, A, B, poles), partial(control.place_varga, A, B, poles)
    quick = partial(default, method="deflation", check=False)
    *times, peer_time = race(default, quick, theirs, budget=budget)
    peer = f" (peer {error_of(theirs(), A, B, poles):.0e})"
    rows = ("place", default, 0.25), ("deflation, check=False", quick, 1.2)
    for (task, call, goal), time in zip(rows, times, strict=True):
        verified = verify(error_of(call().gain, A, B, poles), 1e-6, "pole error") + peer
        yield Row(
            task, f"n={n}, m={m}", "control.place_varga", time, peer_time, goal, verified=verified
        )


def against_varga(n: int, m: int, method: str, goal: float | None, budget: float) -> Iterator[Row]:
    A, B, poles = problem(n, m)
    ours = partial(pw.place, A, B, poles, method=method, check=False)
    theirs = partial(control.place_varga, A, B, poles)
    verified = verify(error_of(ours().gain, A, B, poles), 1e-6, "pole error")
    verified += f" (peer {error_of(theirs(), A, B, poles):.0e})"
    size, times = f"n={n}, m={m}", race(ours, theirs, budget=budget)
    yield Row(
        f"{method}, check=False", size, "control.place_varga", *times, goal, verified=verified
    )
    if CAN_MEASURE_MEMORY:
        unit, doubles = ("n^2 m", n * n * m) if method == "robust" else ("n^2", n * n)
        yield Row(
            "its peak memory",
            size,
            f"{unit} doubles",
            peak_memory(ours),
            8 * doubles,
            None,
            True,
            unit="B",
        )


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    if smoke:
        return [
            partial(small_against_varga, 4, 2, 0),
            partial(against_scipy, 10, 3, 0),
            partial(against_varga, 30, 5, "deflation", 2, 0),
        ]
    return [
        *(partial(small_against_varga, n, m, 2) for n, m in ((4, 2), (12, 4), (30, 5))),
        *(partial(against_scipy, n, m, 3) for n, m in ((10, 3), (20, 4), (50, 10))),
        partial(against_varga, 300, 30, "deflation", 2, 6),
        partial(against_varga, 300, 30, "robust", None, 6),
    ]
