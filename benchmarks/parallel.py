"""Batches, and the methods of Datta and Datta and of Bru, Mas and Urbano."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, Table, peak_memory, race, seconds, verify
from oracles import EPS, exact_gain, exact_poles
from paper_data import bru_mas_urbano_experiments
from peers import Real, ackermann, pairs_adjacent, slicot_single_input
from polewright import _core
from problems import (
    known_gain_batch,
    known_gain_problem,
    pole_gaps,
    random_poles,
    relative_error,
)

QUICK = {"precision": "double", "check": False}


def batch_error(gain: Real, K: Real) -> str:
    """The median, since among so many random pairs a few are nearly uncontrollable."""
    errors = np.linalg.norm(gain - K, axis=(1, 2)) / np.linalg.norm(K, axis=(1, 2))
    verify(errors.max(), 1e-7, "the largest gain error")
    return verify(np.median(errors), 1e-13, "median gain error")


def against_ackermann(n: int, count: int, goal: float, budget: float) -> Iterator[Row]:
    """Normal random systems, with the one request -1, ..., -n."""
    rng = np.random.default_rng(n)
    A, B = rng.standard_normal((count, n, n)), rng.standard_normal((count, n, 1))
    poles = -np.arange(1.0, n + 1)
    default = partial(pw.place_batch, A, B, poles, workers=1)
    calls = default, partial(default, **QUICK), partial(ackermann, A, B, poles)
    exact = [exact_gain(a, b, poles) for a, b in zip(A[:200], B, strict=False)]
    with warnings.catch_warnings(action="ignore"):  # a few are all but uncontrollable
        gains = default().gain, calls[1]().gain, calls[2]()
        times = race(*calls, budget=budget)
    errors = [max(map(relative_error, gain, exact)) for gain in gains]
    peer = f"{count} of n={n}", "Ackermann's formula in NumPy"
    for k, (task, least, limit) in enumerate(
        [("place_batch", 1 / 1.5, 2 * EPS), ("place_batch, double, check=False", goal, 1e-9)]
    ):
        verified = f"{verify(errors[k], limit, 'gain error')} (peer {errors[2]:.0e})"
        yield Row(task, *peer, times[k], times[2], round(least, 2), verified=verified)


def batches(count: int, budget: float) -> Iterator[Row]:
    A, B, poles, K = known_gain_batch(10 * count, 4)
    first = A[:count], B[:count], poles[:count]
    one, two = (partial(pw.place_batch, *first, workers=k, **QUICK) for k in (1, 2))
    tenfold = partial(pw.place_batch, A, B, poles, workers=1, **QUICK)
    arguments = [(a, b, *pairs_adjacent(p)) for a, b, p in zip(*first, strict=True)]

    def loop() -> list[Real]:
        return [slicot_single_input(*problem) for problem in arguments]

    batch_error(np.array(loop()), K[:count])
    task, size = "place_batch, check=False", f"{count} of n=4"
    yield Row(
        task,
        size,
        "loop over SLICOT",
        *race(one, loop, budget=budget),
        8,
        verified=batch_error(one().gain, K[:count]),
    )
    yield Row(
        "with two workers",
        size,
        "one worker",
        *race(two, one, budget=budget),
        1.7,
        verified=batch_error(two().gain, K[:count]),
    )
    size = f"{10 * count} of n=4"
    yield Row(
        task,
        size,
        "a tenth as many",
        *race(tenfold, one, budget=budget),
        None,
        True,
        batch_error(tenfold().gain, K),
    )
    if CAN_MEASURE_MEMORY:
        for call, members in ((one, count), (tenfold, 10 * count)):
            output = members * (K[0].nbytes + 1)
            yield Row(
                "its peak memory",
                f"{members} of n=4",
                "its output",
                peak_memory(call),
                output,
                None,
                True,
                unit="B",
            )


def solve_stage(n: int, repeats: int) -> Iterator[Row]:
    A, B, poles, K = known_gain_problem(n)
    for extended, precision in enumerate(["double", "extended"]):
        gain = pw.place(
            A, B, poles, method="datta", precision=precision, workers=2, check=False
        ).gain
        verified = verify(relative_error(gain, K), 1e-9, "gain error")
        times = [
            [_core.time_shifted_solves(A, B, poles, bool(extended), workers) for workers in (2, 1)]
            for _ in range(repeats // 5 if extended else repeats)
        ]
        yield Row(
            f"shifted solves, {precision}, two threads",
            f"n={n}",
            "one thread",
            *np.min(times, axis=0),
            1.7,
            verified=verified,
        )


def experiments() -> Iterator[Table]:
    runs = [
        (method, precision)
        for precision in ("double", "extended")
        for method in ("bru", "implicit")
    ]
    rows = []
    for name, (A, poles, published) in bru_mas_urbano_experiments().items():
        b = np.eye(len(A))[0]
        gains = (pw.place(A, b, poles, method=m, precision=p, check=False).gain for m, p in runs)
        errors = [np.linalg.norm(pole_gaps(exact_poles(A, b, gain), poles)) for gain in gains]
        rows.append([name, *(f"{error:.1e}" for error in (published, *errors))])
    headings = ["experiment", "paper", *(", ".join(run) for run in runs)]
    yield Table("The experiments of Bru, Mas and Urbano: 2-norm of the pole errors", headings, rows)


def methods(n: int, budget: float) -> Iterator[Table]:
    A, B, poles, K = known_gain_problem(n)
    rng = np.random.default_rng(0)
    far = [(*known_gain_problem(20, seed)[:2], random_poles(rng, 20)) for seed in range(20)]
    exact = [exact_gain(*problem) for problem in far]
    options = [
        {"method": m, "workers": w, **QUICK}
        for m, w in (("implicit", 1), ("explicit", 1), ("bru", 1), ("bru", 2))
    ]
    calls = [partial(pw.place, A, B, poles, **option) for option in options]
    rows = []
    for option, call, time in zip(options, calls, race(*calls, budget=budget), strict=True):
        errors = [
            relative_error(pw.place(*p, **option).gain, k) for p, k in zip(far, exact, strict=True)
        ]
        figures = (relative_error(call().gain, K), np.median(errors))
        rows.append(
            [
                option["method"],
                str(option["workers"]),
                seconds(time),
                *(f"{x:.0e}" for x in figures),
            ]
        )
    headings = [
        "method",
        "workers",
        f"time, n={n}",
        "its gain error",
        "median gain error, n=20, random poles",
    ]
    yield Table("The single-input methods in double precision", headings, rows)


def two_inputs(count: int, budget: float) -> Iterator[Row]:
    rng, poles = np.random.default_rng(0), -np.arange(1.0, 5)
    A, B = rng.standard_normal((count, 4, 4)), rng.standard_normal((count, 4, 2))
    ours = partial(pw.place_batch, A, B, poles, workers=1)
    found = np.sort(np.linalg.eigvals(A - B @ ours().gain).real)
    verified = verify(abs(found - poles[::-1]).max(), 1e-6, "pole error")
    times = race(
        ours, lambda: [pw.place(a, b, poles) for a, b in zip(A, B, strict=True)], budget=budget
    )
    yield Row("place_batch", "n=4, m=2", "a loop over place", *times, 0.25, True, verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    return [
        *(
            partial(against_ackermann, n, *((200, goal, 0) if smoke else (20_000, goal, 3)))
            for n, goal in ((4, 4), (8, 3))
        ),
        partial(batches, *((500, 0) if smoke else (50_000, 6))),
        partial(two_inputs, *((10, 0) if smoke else (1000, 1))),
        partial(solve_stage, *((50, 5) if smoke else (500, 60))),
        experiments,
        partial(methods, *((50, 0) if smoke else (500, 5))),
    ]
