"""What the freedom of several inputs buys: sturdy gains, small gains, schedules and decoupling."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import fragile
import polewright as pw
import regulators
import vehicles
from harness import CAN_MEASURE_MEMORY, Row, Table, peak_memory, race, verify
from multi_input import error_of, problem
from oracles import true_error
from peers import Poles, Real, sb01bd, scipy_gain
from problems import load_plants


def ours(objective: str, A: Real, B: Real, poles: Poles) -> Real:
    try:
        with warnings.catch_warnings(action="ignore"):
            return pw.place(A, B, poles, objective=objective).gain
    except pw.UncontrollableError:
        return np.full(B.T.shape, np.nan)


ROUTINES = {
    **{
        name: partial(ours, name)
        for name in ("auto", "margin", "conditioning", "fragility", "gain")
    },
    "SciPy": scipy_gain,
    "place_varga": sb01bd,
}


def met(A: Real, B: Real, poles: Poles, discrete: bool = False) -> dict[str, Real]:
    """The gain of each routine that meets the poles to 1%."""
    gains = {name: routine(A, B, poles.astype(complex)) for name, routine in ROUTINES.items()}
    return {
        name: K
        for name, K in gains.items()
        if np.isfinite(K).all() and true_error(A, B, K, poles, discrete) < 0.01
    }


def families(count: int) -> Iterator[Table]:
    rows, rng = [], np.random.default_rng(0)
    for family in fragile.FAMILIES:
        designs = [(A, B, met(A, B, poles)) for A, B, poles in fragile.family(family, count)]
        for name in ROUTINES:
            own = [(A, B, gains) for A, B, gains in designs if name in gains]
            stable = [fragile.survives(rng, A, B, K[name]) for A, B, K in own for _ in range(10)]
            fragilities = [fragile.formula(A, B, K[name]) for A, B, K in own]
            sizes = [np.linalg.norm(K[name]) / np.linalg.norm(K["gain"]) for _, _, K in own]
            rows.append(
                [
                    *(family, name, str(len(own)), f"{sum(stable) / count / 10:.1%}"),
                    *(f"{np.median(x or [np.nan]):.3g}" for x in (fragilities, sizes)),
                    str(sum(size < 0.9999 for size in sizes)),
                ]
            )
    headings = ["family", "routine", "poles met", "and stable", "fragility", "|K| / ours", "less"]
    title = f"{count} designs of each family: stability after 0.1% errors in B, and medians"
    yield Table(title, headings, rows)


def beside_regulators(count: int) -> Iterator[Table]:
    rows = []
    for family in regulators.FAMILIES:
        designs = regulators.family(family, count)
        for name in ("auto", "margin", "conditioning", "SciPy", "place_varga"):
            found = []
            for A, B, poles, theirs in designs:
                K = ROUTINES[name](A, B, poles.astype(complex))
                error = true_error(A, B, K, poles) if np.isfinite(K).all() else np.inf
                if name in ("SciPy", "place_varga") and error > 0.01:
                    continue
                verify(error, 0.01, f"the pole error of {name}")
                found.append(
                    [(pw.margins(A, B, k).disk, fragile.formula(A, B, k)) for k in (K, theirs)]
                )
            if not found:
                rows.append([family, name, "0", *[""] * 4])
                continue
            (margin, fragility), (their_margin, their_fragility) = np.moveaxis(found, 0, -1)
            shares = (margin < 0.4).mean(), (margin >= 0.8 * their_margin).mean()
            medians = np.median([margin / their_margin, fragility / their_fragility], axis=1)
            rows.append(
                [
                    family,
                    name,
                    str(len(found)),
                    *(f"{x:.1%}" for x in shares),
                    *(f"{x:.2f}" for x in medians),
                ]
            )
    headings = ["family", "routine", "poles met", "under 0.4", "within 0.8", "margin", "fragility"]
    title = f"The poles of {count} regulators a family: disk margins, and medians over theirs"
    yield Table(title, headings, rows)


def plants(largest_order: int) -> Iterator[Table]:
    rows = []
    for plant in load_plants("poles"):
        A, B, poles = plant["A"], plant["B"], plant["poles"]
        if len(A) > largest_order or np.linalg.matrix_rank(B) < 2:
            continue
        discrete = plant.get("time") == "discrete"
        gains, rates = met(A, B, poles, discrete), A - discrete * np.eye(len(A))
        cells = {
            name: f"{fragile.formula(rates, B, K, poles - discrete):.2g}, {np.linalg.norm(K):.3g}"
            for name, K in gains.items()
        }
        rows.append([plant["name"], *(cells.get(name, "not met") for name in ROUTINES)])
    yield Table("Fragility and |K| on the plants with several inputs", ["plant", *ROUTINES], rows)


def costs(n: int, m: int, budget: float) -> Iterator[Row]:
    A, B, poles = problem(n, m)
    plain = partial(pw.place, A, B, poles, objective="conditioning")
    calls = {
        f'objective="{name}"': partial(plain, objective=name)
        for name in ("auto", "margin", "fragility", "gain")
    }
    result = plain()
    calls["near="] = partial(pw.place, A, B, poles, near=result.gain.round(2))
    calls["eigenvectors="] = partial(pw.place, A, B, poles, eigenvectors=result.eigenvectors)
    peer_time, *times = race(plain, *calls.values(), budget=budget)
    size = f"n={n}, m={m}"
    for (task, call), time in zip(calls.items(), times, strict=True):
        verified = verify(error_of(call().gain, A, B, poles), 1e-8, "pole error")
        yield Row(task, size, '"conditioning"', time, peer_time, 3, True, verified)


def memory(objective: str, n: int, m: int) -> Iterator[Row]:
    if CAN_MEASURE_MEMORY:
        peak = peak_memory(partial(pw.place, *problem(n, m), objective=objective))
        task, size = f'peak memory, "{objective}"', f"n={n}, m={m}"
        yield Row(task, size, "n^2 m doubles", peak, 8 * n * n * m, None, True, unit="B")


PATHS = {
    "quadrotor, 1 to 2 kg": (vehicles.quadrotor, np.linspace(1, 2, 31), vehicles.QUADROTOR_POLES),
    "aircraft, 40 to 80 m/s": (vehicles.aircraft, np.linspace(40, 80, 41), vehicles.AIRCRAFT_POLES),
}


def schedules(budget: float) -> Iterator[Row | Table]:
    rows = []
    for path, (plant, values, poles) in PATHS.items():
        A, B = vehicles.along(plant, values)
        schedule = partial(pw.place_schedule, A, B, poles)

        def apart(routine: Callable[..., Real], A=A, B=B, poles=poles) -> Real:
            return np.array([routine(a, b, poles) for a, b in zip(A, B, strict=True)])

        tables = {"place_schedule": schedule().gain}
        tables |= {name: apart(ROUTINES[name]) for name in ("auto", "SciPy", "place_varga")}
        for name, K in tables.items():
            if np.isnan(K).any():
                rows.append([path, name, "refused", ""])
                continue
            steps = np.linalg.norm(np.diff(K, axis=0), axis=(1, 2)) / np.linalg.norm(
                K[1:], axis=(1, 2)
            )
            misses = [
                error_of(K[k : k + 2].mean(axis=0), *plant(values[k : k + 2].mean()), poles)
                for k in range(len(steps))
            ]
            rows.append([path, name, f"{steps.max():.1%}", f"{max(misses):.3%}"])
        errors = map(partial(error_of, poles=poles), tables["place_schedule"], A, B)
        verified = verify(max(errors), 1e-9, "pole error")
        separate = partial(apart, lambda *problem: pw.place(*problem).gain)
        times = race(schedule, separate, budget=budget)
        yield Row("place_schedule", path, "separate calls", *times, 1, verified=verified)
    yield Table("Schedules", ["path", "routine", "largest step", "worst midpoint"], rows)


def decoupling() -> Iterator[Table]:
    (A, B), poles = vehicles.LATERAL, vehicles.LATERAL_POLES
    gains = {"eigenvectors=": pw.place(A, B, poles, eigenvectors=vehicles.LATERAL_VECTORS).gain}
    gains |= met(A, B, poles)
    rows = []
    for name, K in gains.items():
        values, X = np.linalg.eig(A - B @ K)
        bank = np.exp(np.outer(np.linspace(0, 5, 501), values)) @ (X[3] * np.linalg.inv(X)[:, 0])
        rows.append([name, f"{abs(bank).max():.2g}"])
    yield Table("An aircraft's largest bank after a unit of sideslip", ["routine", "bank"], rows)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    if smoke:
        quick = [
            partial(families, 3),
            partial(beside_regulators, 1),
            partial(plants, 4),
            partial(costs, 8, 2, 0),
        ]
        return [*quick, partial(schedules, 0), decoupling]
    return [
        partial(families, 200),
        partial(beside_regulators, 100),
        partial(plants, 64),
        partial(costs, 50, 10, 5),
        *(partial(memory, name, n, n // 5) for name in ("fragility", "gain") for n in (100, 200)),
        partial(schedules, 2),
        decoupling,
    ]
