"""Matrix equations: A and B are randn/sqrt(n), shifted or shrunk to be stable."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import control
import numpy as np
import scipy.linalg

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, Table, peak_memory, race, verify
from oracles import EPS, exact_lyapunov
from peers import Real
from problems import equation_error, relative_error, stable_plants


def speed(kind: str, n: int, budget: float) -> Iterator[Row]:
    A, B, C = np.random.default_rng(0).standard_normal((3, n, n)) / np.sqrt(n)
    A, B = (0.8 * A, B) if kind == "stein" else (A - 1.5 * np.eye(n), B - 1.5 * np.eye(n))
    if kind == "sylvester":
        ours = partial(pw.solve_sylvester, A, B, -C)
        peers = {"SciPy": (partial(scipy.linalg.solve_sylvester, A, B, -C), 1.5)}
        factored = [A, B]
    else:
        B, C, factored = A.T, C + C.T, [A]
        ours = partial(getattr(pw, f"solve_{kind}"), A, C)
        peers = {"SciPy": (partial(scipy.linalg.solve_discrete_lyapunov, A, C), 1.5)}
    if kind == "lyapunov":
        peers = {
            "SciPy": (partial(scipy.linalg.solve_continuous_lyapunov, A, -C), 2),
            "SLICOT, by control.lyap": (partial(control.lyap, A, C, method="slycot"), 1.3),
        }

    def error(X: Real) -> str:
        return verify(equation_error(A, B, C, X, kind == "stein"), 100 * EPS, "backward error")

    task, size, verified = f"solve_{kind}", f"n={n}", error(ours())
    calls = [call for call, _ in peers.values()]
    for call in calls:
        error(call())
    mine, *theirs = race(ours, *calls, budget=budget)
    for (peer, (_, goal)), time in zip(peers.items(), theirs, strict=True):
        yield Row(task, size, peer, mine, time, goal, verified=verified)
    # A race of its own, since the slow peers leave time for only a round or two.
    mine, floor = race(ours, lambda: [scipy.linalg.schur(M) for M in factored], budget=1.5 * budget)
    yield Row(task, size, "its Schur reductions alone", mine, floor, 1.25, True, verified)
    if CAN_MEASURE_MEMORY:
        yield Row(
            "its peak memory",
            size,
            "n^2 doubles",
            peak_memory(ours),
            A.nbytes,
            None,
            True,
            unit="B",
        )


def gramians() -> Iterator[Table]:
    errors: dict[str, list[list[float]]] = {"ours": [], "SLICOT": []}
    for _, A, Q, discrete in stable_plants():
        solvers = (pw.solve_stein, control.dlyap) if discrete else (pw.solve_lyapunov, control.lyap)
        exact = exact_lyapunov(A, Q, discrete) if len(A) <= 11 else None
        for name, solve in zip(errors, solvers, strict=True):
            with warnings.catch_warnings(action="ignore"):
                X = solve(A, Q)
            forward = np.nan if exact is None else relative_error(X, exact)
            errors[name].append([equation_error(A, A.T, Q, X, discrete), forward])
    rows = [
        [
            name,
            *(
                f"{f(column):.0e}"
                for column in np.transpose(found)
                for f in (np.nanmedian, np.nanmax)
            ),
        ]
        for name, found in errors.items()
        if found
    ]
    headings = ["", "backward error, median", "largest", "true error (n <= 11), median", "largest"]
    yield Table(f"Controllability Gramians of {len(errors['ours'])} stable plants", headings, rows)


def classical_limits(trials: int) -> Iterator[Table]:
    rng, classical = np.random.default_rng(0), pw.classical

    def with_zeros(low: float, high: float) -> Callable[[int], Real]:
        return lambda n: np.poly(rng.uniform(low, high, n))

    def hessenberg(n: int) -> Real:
        return scipy.linalg.hessenberg(rng.standard_normal((n, n)) / np.sqrt(n) - 1.5 * np.eye(n))

    families = {
        "lyapunov_equation, zeros in (-2, -0.5)": (
            classical.lyapunov_equation,
            with_zeros(-2, -0.5),
        ),
        "lyapunov_equation, zeros in (-20, -1)": (classical.lyapunov_equation, with_zeros(-20, -1)),
        "stein_equation, zeros in (-0.9, 0.9)": (classical.stein_equation, with_zeros(-0.9, 0.9)),
        "howland_senez, random stable Hessenberg": (classical.howland_senez, hessenberg),
    }
    rows = []
    for name, (method, draw) in families.items():
        shares = []
        while len(shares) < 100 and (not shares or shares[-1] < 0.5):
            with warnings.catch_warnings(record=True, action="always") as caught:
                for _ in range(trials):
                    method(draw(len(shares) + 1))
            shares.append(len(caught) / trials)
        rows.append([name, str(1 + np.argmax(np.array(shares) > 0)), str(len(shares))])
    headings = ["method and problems", "order of the first warning", "order at which half warn"]
    yield Table(f"The thesis's methods on floats, {trials} problems of each order", headings, rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    size = (60, 0) if smoke else (1000, 25)
    kinds = ("lyapunov", "stein", "sylvester")
    return [
        *(partial(speed, kind, *size) for kind in kinds),
        gramians,
        partial(classical_limits, 2 if smoke else 20),
    ]
