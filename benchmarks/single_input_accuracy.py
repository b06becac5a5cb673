"""Single-input gains against exact ones, and how well `sensitivity` foretells their error."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.stats import spearmanr

import polewright as pw
from harness import Table
from oracles import EPS, exact_gain
from peers import Poles, Real, pairs_adjacent, scipy_gain, slicot_single_input
from problems import load_plants, random_poles, relative_error

Problem = tuple[Real, Real, Poles]


def plant_problems() -> list[Problem]:
    plants = load_plants("single_input")
    return [(p["A"], p["B"][:, [p["single_input"]["column"]]], p["poles"]) for p in plants]


def gains_on_plants() -> Iterator[Table]:
    solvers: dict[str, Callable[[Real, Real, Poles], Real]] = {
        "place": lambda *problem: pw.place(*problem, check=False).gain,
        'place, precision="double"': lambda *p: pw.place(*p, precision="double", check=False).gain,
        "SLICOT ab01md + sb01md": lambda A, B, p: slicot_single_input(A, B, *pairs_adjacent(p)),
        "SciPy place_poles": scipy_gain,
    }
    if not (problems := plant_problems()):
        return
    rows = []
    for name, solve in solvers.items():
        errors = np.array([relative_error(solve(*p), exact_gain(*p)) for p in problems])
        counts = [np.sum(errors <= 2 * EPS), np.sum(np.isnan(errors))]
        spread = [np.nanmedian(errors), np.nanmax(errors)]
        rows.append([name, *map(str, counts), *(f"{x:.0e}" for x in spread)])
    headings = ["routine", "within 2 eps", "refused", "median error", "largest error"]
    yield Table(f"Error of the gain on {len(problems)} single-input plants", headings, rows)


def random_problems(count: int, weak_links: bool) -> list[Problem]:
    rng = np.random.default_rng(0)
    problems = []
    for n in rng.integers(3, 21, count):
        A, B = rng.standard_normal((n, n)) / np.sqrt(n), rng.standard_normal((n, 1))
        if weak_links:
            half = n // 2
            weakness = 10 ** -rng.uniform(0, 8)
            A[half:, :half] *= weakness
            B[half:] *= weakness
            Q = np.linalg.qr(rng.standard_normal((n, n)))[0]
            A, B = Q.T @ A @ Q, Q.T @ B
        problems.append((A, B, random_poles(rng, n).astype(complex)))
    return problems


def sensitivity_as_a_forecast(count: int) -> Iterator[Table]:
    families = {
        "random, n from 3 to 20": random_problems(count, False),
        "the same, nearly uncontrollable": random_problems(count, True),
        "plants": plant_problems(),
    }
    rows = []
    for name, problems in families.items():
        if not problems:
            continue
        results = [
            pw.place(*p, precision="double", check=False, sensitivity=True) for p in problems
        ]
        forecast = EPS * np.array([result.sensitivity for result in results])
        gain_errors = [
            relative_error(result.gain, exact_gain(*problem))
            for result, problem in zip(results, problems, strict=True)
        ]
        for what, errors in (("gain", gain_errors), ("poles", [r.pole_error for r in results])):
            ratios = np.percentile(np.maximum(errors, EPS) / forecast, [5, 50, 95])
            correlation = f"{spearmanr(forecast, errors).statistic:.2f}"
            rows.append(
                [f"{name} ({len(problems)})", what, correlation, *(f"{x:.0e}" for x in ratios)]
            )
    headings = ["problems", "error of", "rank correlation", "5%", "median", "95%"]
    yield Table("Error in double precision, over eps times sensitivity", headings, rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Table]]]:
    return [gains_on_plants, partial(sensitivity_as_a_forecast, 10 if smoke else 300)]
