"""Minimal realizations, zeros, Gramians and the generalized Lyapunov equation, beside SLICOT."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import control
import numpy as np
import slycot

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, Table, peak_memory, race, verify
from oracles import EPS, hankel_values_in_balls
from peers import Real
from problems import equation_error, four_parts, generalized_error, load_more_plants, pole_error


def stable_system(n: int, m: int, p: int) -> tuple[Real, Real, Real]:
    rng = np.random.default_rng(0)
    A = rng.standard_normal((n, n)) / np.sqrt(n) - 1.5 * np.eye(n)
    return A, rng.standard_normal((n, m)), rng.standard_normal((p, n))


def with_memory(row: Row, call: Callable[[], object], n: int) -> Iterator[Row]:
    yield row
    if CAN_MEASURE_MEMORY:
        peak = peak_memory(call)
        yield Row("its peak memory", row.size, "n^2 doubles", peak, 8 * n * n, None, True, unit="B")


def factor(n: int, budget: float) -> Iterator[Row]:
    A, B, _ = stable_system(n, 5, 1)
    ours, L = partial(pw.gramian, A, B, factor=True), pw.gramian(A, B, factor=True)
    verified = verify(equation_error(A, A.T, B @ B.T, L @ L.T, False), 100 * EPS, "backward error")

    def theirs() -> None:
        wide = np.pad(B, [(0, 0), (0, n - 5)])
        slycot.sb03od(n, 5, A.copy("F"), np.zeros((n, n), order="F"), wide, "C", "N", "T")

    times = race(ours, theirs, budget=budget)
    row = Row("gramian, factor=True", f"n={n}", "SLICOT sb03od", *times, 1.5, verified=verified)
    yield from with_memory(row, ours, n)


def generalized(n: int, budget: float) -> Iterator[Row]:
    A, noise, _ = stable_system(n, n, 1)
    E, Q = np.eye(n) + 0.3 * noise / np.sqrt(n), noise + noise.T
    ours = partial(pw.solve_lyapunov, A, Q, E=E)
    verified = verify(generalized_error(A, E, Q, ours(), False), 100 * EPS, "backward error")
    times = race(ours, partial(control.lyap, A, Q, None, E), budget=budget)
    row = Row("solve_lyapunov, E=", f"n={n}", "SLICOT sg03ad", *times, 1.2, verified=verified)
    yield from with_memory(row, ours, n)


def zeros(n: int, m: int, p: int, budget: float) -> Iterator[Row]:
    matrices = stable_system(n, m, p)
    ours, theirs = partial(pw.transmission_zeros, *matrices), control.ss(*matrices, 0).zeros
    found, expected = ours(), theirs()
    gap = pole_error(found, expected) if len(expected) else len(found)
    verified = verify(gap, 1e-8, "difference")
    times, size = race(ours, theirs, budget=budget), f"n={n}, m={m}, p={p}"
    goal = 2 if m == p else None
    row = Row("transmission_zeros", size, "control, with slycot", *times, goal, verified=verified)
    yield from with_memory(row, ours, n)


def planted_zeros(sizes: list[int]) -> Iterator[Table]:
    """A staircase alone is quick on these because it gives up the zero to rounding."""
    rows = []
    for n in sizes:
        A, B, C = stable_system(n, 3, 5)
        state = np.linalg.solve(2 * np.eye(n) - A, B[:, :1])
        C -= C @ state @ np.linalg.pinv(state)
        found = pw.transmission_zeros(A, B, C), control.ss(A, B, C, 0).zeros()
        verify(pole_error(found[0], [2]), 1e-10, "the error of the zero")
        rows.append([str(n), *("found" if len(zeros) else "missed" for zeros in found)])
    headings = ["n", "transmission_zeros", "control, with slycot"]
    yield Table("A zero planted in a system with 3 inputs and 5 outputs", headings, rows)


def orders(trials: int) -> Iterator[Table]:
    rng, rows = np.random.default_rng(0), []
    for largest in (4, 10):
        for spread in (0, 12):
            right = warned = silent = theirs = 0
            for _ in range(trials):
                sizes, (m, p) = rng.integers(1, largest + 1, 4), rng.integers(1, 4, 2)
                A, B, C = four_parts(rng, sizes, m, p, spread)
                with warnings.catch_warnings(record=True, action="always") as caught:
                    is_right = pw.minimal_realization(A, B, C).order == sizes[1]
                right += is_right
                warned += bool(caught) and not is_right
                silent += not caught and not is_right
                wide, tall = np.pad(B, [(0, 0), (0, 3 - m)]), np.pad(C, [(0, 3 - p), (0, 0)])
                theirs += slycot.tb01pd(len(A), 3, 3, A, wide, tall, tol=0)[3] == sizes[1]
            rows.append(
                [f"1 to {largest}", f"2^{spread}", *map(str, (right, warned, silent, theirs))]
            )
    headings = ["each part", "units", "right", "wrong, warned", "wrong, silent", "tb01pd right"]
    yield Table(f"The minimal order of {trials} systems with all four parts", headings, rows)


def hankel(names: list[str]) -> Iterator[Table]:
    rows = []
    for plant in (plant for plant in load_more_plants() if plant["name"] in names):
        A, B, C = (plant[name] for name in "ABC")
        expected = hankel_values_in_balls(A, B, C)
        expected = expected[expected > 1e-4 * expected[0]]
        with warnings.catch_warnings(action="ignore"):
            product = pw.solve_lyapunov(A, B @ B.T) @ pw.solve_lyapunov(A.T, C.T @ C)
        squares = np.sort(abs(np.linalg.eigvals(product)))[::-1]
        errors = [
            abs(values[: len(expected)] / expected - 1).max()
            for values in (pw.hankel_singular_values(A, B, C), np.sqrt(squares))
        ]
        verify(errors[0], 1e-9, "the error of a Hankel value")
        rows.append([plant["name"], str(len(expected)), *(f"{error:.0e}" for error in errors)])
    headings = ["plant", "values", "hankel_singular_values", "from solve_lyapunov"]
    yield Table("The largest error of Hankel values above 1e-4 of the first", headings, rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    n, budget = (30, 0) if smoke else (500, 5)
    return [
        partial(factor, 2 * n, budget),
        partial(generalized, n, budget),
        *(partial(zeros, n, m, p, budget / 2) for m, p in ((1, 1), (5, 5), (3, 5))),
        partial(planted_zeros, [10, 20, n]),
        partial(orders, 5 if smoke else 500),
        partial(hankel, ["slicot_building"] + ([] if smoke else ["slicot_beam"])),
    ]
