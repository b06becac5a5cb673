"""The staircase, the fixed modes and the distance."""

import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import ctrlsys
import numpy as np

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, Table, peak_memory, race, seconds, verify
from oracles import EPS, best_descent
from peers import Real
from problems import (
    hidden_part,
    load_more_plants,
    load_plants,
    relative_error,
    rescaled,
    smallest_singular_value,
)


def ab01nd(A: Real, B: Real, form_q: str = "I") -> int:
    return ctrlsys.ab01nd(form_q, A.copy("F"), B.copy("F"), 0.0)[2]


def staircase(n: int, m: int, budget: float) -> Iterator[Row]:
    A, B, _ = hidden_part(np.random.default_rng(0), n, 0, m)
    ours, size = partial(pw.staircase, A, B), f"n={n}, m={m}"
    form = ours()
    verify(abs(form.dimension - ab01nd(A, B)), 0, "difference in dimension")
    verified = verify(relative_error(form.Q @ form.A @ form.Q.T, A), n * EPS, "backward error")
    times = race(ours, partial(ab01nd, A, B), budget=budget)
    yield Row("staircase", size, "SLICOT ab01nd", *times, 1.5, verified=verified)
    if CAN_MEASURE_MEMORY:
        pair = A.nbytes + B.nbytes
        yield Row("its peak memory", size, "A and B", peak_memory(ours), pair, None, True, unit="B")


def fixed_modes(n: int, m: int, budget: float) -> Iterator[Row]:
    """It also balances and looks for hidden modes, which the peer does not."""
    A, B, _ = hidden_part(np.random.default_rng(0), n, 0, m)
    ours, theirs = partial(pw.controllability, A, B), partial(ab01nd, A, B, "N")
    verified = verify(abs(ours().dimension - theirs()), 0, "difference in dimension")
    times = race(ours, theirs, budget=budget)
    yield Row("controllability", f"n={n}, m={m}", "SLICOT ab01nd", *times, None, True, verified)


def circuit(budget: float) -> Iterator[Row]:
    """Hundreds of its modes are close to being fixed."""
    for plant in (p for p in load_more_plants() if p["name"] == "slicot_mna1"):
        A, B = plant["A"], plant["B"]
        with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
            calls = partial(pw.controllability, A, B), partial(np.linalg.eigvals, A)
            found, times = calls[0](), race(*calls, budget=budget)
        w = found.uncontrollable_directions
        verified = verify(abs(w.T @ B).max(initial=0) / abs(B).max(), 1e-6, "inputs on fixed modes")
        yield Row("controllability", plant["name"], "eigvals(A)", *times, 15, True, verified)


def distance(n: int, m: int, budget: float) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    A, B = rng.standard_normal((n, n)) / np.sqrt(n), rng.standard_normal((n, m))
    ours = partial(pw.distance_to_uncontrollability, A, B)
    found = ours()
    verify(abs(smallest_singular_value(A, B, found.point) / found.upper - 1), 1e-10, "upper bound")
    verified = verify(1 - found.lower / found.upper, 1e-6, "bracket")
    pencil = np.column_stack([A - (0.3 + 0.4j) * np.eye(n), B])
    times = race(ours, partial(np.linalg.svd, pencil, compute_uv=False), budget=budget)
    yield Row(
        "distance", f"n={n}, m={m}", "one complex SVD, no vectors", *times, 1000, True, verified
    )


def dimensions(trials: int) -> Iterator[Table]:
    rng = np.random.default_rng(0)
    families = {
        "plants to n = 60, states rescaled by up to 2^20 either way": [
            (
                *rescaled(p["A"], p["B"], rng.integers(-20, 21, len(p["A"]))),
                p["controllable_dimension"],
            )
            for p in load_plants() * trials
            if len(p["A"]) <= 60
        ],
        "20 of 100 states hidden by a rotation, 1 or 2 inputs": [
            (*hidden_part(rng, 100, 20, m)[:2], 80) for m in (1, 2) * trials
        ],
    }
    routines: list[Callable[[Real, Real], int]] = [
        lambda A, B: pw.controllability(A, B).dimension,
        lambda A, B: pw.staircase(A, B).dimension,
        partial(ab01nd, form_q="N"),
    ]
    rows = [
        [name, str(len(pairs)), *(str(sum(f(A, B) == d for A, B, d in pairs)) for f in routines)]
        for name, pairs in families.items()
    ]
    headings = ["pairs", "trials", "controllability", "staircase", "SLICOT ab01nd"]
    yield Table("How often the controllable dimension is right", headings, rows)


def hard_distances(names: list[str]) -> Iterator[Table]:
    rows = []
    for plant in load_plants():
        if any(name in plant["name"] for name in names):
            start = time.perf_counter()
            with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
                found = pw.distance_to_uncontrollability(plant["A"], plant["B"])
            duration = seconds(time.perf_counter() - start)
            bounds = (found.lower, found.upper, best_descent(plant["A"], plant["B"]))
            width = f"{1 - found.lower / found.upper:.0e}" if found.upper else "0"
            facts = (width, str(found.converged), str(found.evaluations), duration)
            rows.append([plant["name"], *(f"{x:.7e}" for x in bounds), *facts])
    headings = ["plant", "lower", "upper", "descent", "width", "converged", "evaluations", "time"]
    yield Table("Distances on which plain branch and bound stalls", headings, rows)


def real_distances(trials: int, largest_order: int) -> Iterator[Table]:
    rng = np.random.default_rng(0)
    groups = {
        f"{trials} random, n = {n}": [
            (rng.standard_normal((n, n)), rng.standard_normal((n, 1 + k % 2)))
            for k in range(trials)
        ]
        for n in (3, 6, 10)
    }
    if plants := [(p["A"], p["B"]) for p in load_plants() if len(p["A"]) <= largest_order]:
        groups[f"{len(plants)} plants, n <= {largest_order}"] = plants
    rows = []
    for name, pairs in groups.items():
        times, widths, ratios = np.zeros((2, len(pairs))), [], []
        for k, (A, B) in enumerate(pairs):
            found = []
            for real in (False, True):
                start = time.perf_counter()
                with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
                    found.append(pw.distance_to_uncontrollability(A, B, real=real, rtol=1e-3))
                times[int(real), k] = time.perf_counter() - start
            verify(found[0].lower - found[1].upper, 0, "the complex distance over the real one")
            widths.append(
                1 - found[1].lower / found[1].upper if found[1].lower else 1 - found[1].converged
            )
            ratios.append(found[1].upper / found[0].upper if found[0].lower else 1)
        rows.append(
            [
                *(name, str(sum(width <= 1e-3 for width in widths)), f"{max(widths):.0e}"),
                *(seconds(f(times[1])) for f in (np.median, np.max)),
                f"{np.median(times[1] / times[0]):.1f}, {times[1].sum() / times[0].sum():.1f}",
                f"{max(ratios):.2f}",
            ]
        )
    headings = [
        "pairs",
        "closed",
        "widest",
        "median time",
        "longest",
        "over complex: median, total",
    ]
    yield Table("The real distance, to 1e-3", [*headings, "largest real / complex"], rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    hard = ["1_08_drum_boiler", "j100", "b767", "integrator_chain"]
    return [
        partial(staircase, *((100, 8, 0) if smoke else (1000, 8, 15))),
        *(
            partial(fixed_modes, *size, 0 if smoke else 2)
            for size in ((10, 2), (100, 5), (500, 8))[: 1 if smoke else 3]
        ),
        *([] if smoke else [partial(circuit, 3)]),
        partial(distance, *((10, 2, 0) if smoke else (100, 5, 8))),
        partial(dimensions, 1 if smoke else 20),
        partial(real_distances, *((2, 2) if smoke else (50, 100))),
        partial(hard_distances, hard[:1] if smoke else hard),
    ]
