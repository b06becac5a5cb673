"""Single-input placement: A = randn/sqrt(n), b = randn, K = randn/n, and the poles of A - b K."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.linalg import lapack
from scipy.signal import place_poles

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, peak_memory, race, verify
from oracles import exact_gain
from peers import pairs_adjacent, slicot_single_input
from problems import known_gain_problem, relative_error


def against_scipy(n: int, goal: float | None, budget: float) -> Iterator[Row]:
    A, B, poles, K = known_gain_problem(n)
    ours, theirs = partial(pw.place, A, B, poles), partial(place_poles, A, B, poles)
    verified = verify(relative_error(ours().gain, K), 1e-9, "gain error")
    verified += f" (peer {relative_error(theirs().gain_matrix, K):.0e})"
    times = race(ours, theirs, budget=budget)
    yield Row("place", f"n={n}", "SciPy place_poles", *times, goal, verified=verified)


def against_slicot(n: int, goal: float | None, budget: float) -> Iterator[Row]:
    """Our default call, which is checked, against the fastest peer, which is not."""
    A, B, poles, K = known_gain_problem(n)
    slicot = partial(slicot_single_input, A, B, *pairs_adjacent(poles))
    result = pw.place(A, B, poles)
    verify(result.pole_error, 1e-6, "reported pole error")
    verified = verify(relative_error(result.gain, K), 1e-9, "gain error")
    verified += f" (peer {relative_error(slicot(), K):.0e})"
    times = race(lambda: pw.place(A, B, poles).pole_error, slicot, budget=budget)
    yield Row("place", f"n={n}", "SLICOT ab01md + sb01md", *times, goal, verified=verified)


def repeated(budget: float) -> Iterator[Row]:
    A, B, _, _ = known_gain_problem(6)
    calls = [partial(pw.place, A, B, p) for p in (np.repeat([-1.0, -2], 3), -np.arange(1.0, 7))]
    error = relative_error(calls[0]().gain, exact_gain(A, B, np.repeat([-1.0, -2], 3)))
    verified, times = verify(error, 1e-14, "gain error"), race(*calls, budget=budget)
    yield Row("place, two triple poles", "n=6", "distinct poles", *times, 2, True, verified)


def unchecked(
    n: int, slicot_goal: float | None, floor_goal: float | None, budget: float
) -> Iterator[Row]:
    A, B, poles, K = known_gain_problem(n)
    task, size = "place, check=False", f"n={n}"
    ours = partial(pw.place, A, B, poles, check=False)
    verified = verify(relative_error(ours().gain, K), 1e-8 if n > 1000 else 1e-9, "gain error")

    if slicot_goal:
        slicot = partial(slicot_single_input, A, B, *pairs_adjacent(poles))
        both = f"{verified} (peer {relative_error(slicot(), K):.0e})"
        times = race(ours, slicot, budget=budget)
        yield Row(task, size, "SLICOT ab01md + sb01md", *times, slicot_goal, verified=both)
    if floor_goal:
        work = int(lapack.dgehrd_lwork(n)[0])
        times = race(ours, partial(lapack.dgehrd, np.asfortranarray(A), lwork=work), budget=budget)
        yield Row(task, size, "LAPACK dgehrd alone", *times, floor_goal, True, verified)
        if CAN_MEASURE_MEMORY:
            peak = peak_memory(ours)
            yield Row("its peak memory", size, "n^2 doubles", peak, A.nbytes, 4, True, unit="B")


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    if smoke:
        return [
            partial(against_slicot, 4, 0.5, 0),
            partial(repeated, 0),
            partial(against_scipy, 10, 8, 0),
            partial(unchecked, 100, 1.5, 2, 0),
        ]
    return [
        *(partial(against_slicot, n, goal, 2) for n, goal in ((4, 0.5), (10, 0.5))),
        *(partial(against_slicot, n, 1 / 1.5, 1) for n in (13, 30, 64)),
        partial(repeated, 1),
        partial(against_slicot, 100, 1 / 0.75, 2),
        partial(against_slicot, 1000, 4, 12),
        partial(against_scipy, 10, 8, 2),
        partial(against_scipy, 30, 4, 2),
        partial(unchecked, 100, 1.5, None, 2),
        partial(unchecked, 1000, 6, 2, 15),
        partial(unchecked, 2000, None, 2, 25),
    ]
