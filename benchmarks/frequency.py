"""Peak gains beside SLICOT's ab13dd on the public plants, and the time that margins take."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import control
import numpy as np
import slycot

import polewright as pw
from harness import Row, Table, race, seconds, verify
from problems import load_more_plants, load_plants
from responses import gain_at


def one_plant(plant: dict[str, Any], budget: float) -> tuple[float, list[str]] | None:
    """The speed-up and a row of the table, if the peak is finite."""
    A, B, C = (np.asfortranarray(plant[name], float) for name in "ABC")
    (n, m), discrete = B.shape, plant["name"].startswith("dtdsx")
    D, E = np.zeros((len(C), m)), np.eye(n)
    ours = partial(pw.peak_gain, A, B, C, discrete=discrete)
    theirs = partial(slycot.ab13dd, "CD"[discrete], "I", "S", "Z", n, m, len(C), A, E, B, C, D)
    if (peak := ours()).value == np.inf:
        return None
    value, frequency = theirs()
    # Whose value is right is settled by a plain solve at each one's frequency.
    attained, other = (gain_at((A, B, C, D), w, discrete) for w in (peak.frequency, frequency))
    verify(max(other / peak.upper, peak.lower / attained) - 1, 1e-6, f"{plant['name']}'s bracket")
    mine, peer = race(ours, theirs, budget=budget)
    shown = [seconds(mine), seconds(peer), f"{peer / mine:.1f}", f"{value / peak.value - 1:.0e}"]
    return peer / mine, [plant["name"], f"{n}, {m}, {len(C)}", *shown]


def peaks(largest: int, budget: float) -> Iterator[Table]:
    plants = [p for p in load_plants("C") + load_more_plants() if 20 <= len(p["A"]) <= largest]
    with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
        found = [row for plant in plants if (row := one_plant(plant, budget))]
    if found:
        ratios, rows = zip(*found, strict=True)
        title = "peak_gain on {} plants: least, median and greatest speed-up {:.1f}, {:.1f}, {:.1f}"
        headings = ["plant", "n, m, p", "ours", "ab13dd", "speed-up", "its value differs by"]
        yield Table(title.format(len(rows), *np.quantile(ratios, [0, 0.5, 1])), headings, [*rows])


def margins(n: int, m: int, budget: float) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    A, B = rng.standard_normal((n, n)) / np.sqrt(n) - np.eye(n) / 2, rng.standard_normal((n, m))
    K = control.lqr(A, B, np.eye(n), np.eye(m))[0]
    ours = partial(pw.margins, A, B, K)
    theirs = partial(control.disk_margins, control.ss(A, B, K, 0), np.geomspace(0.01, 100, 200))
    verified = verify(abs(ours().disk / theirs()[0] - 1), 0.02, "difference")
    times = race(ours, theirs, budget=budget)
    yield Row("margins", f"n={n}, m={m}", "disk_margins, 200 points", *times, verified=verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    budget = 0.0 if smoke else 0.3
    sizes = [(4, 2)] if smoke else [(10, 1), (10, 2), (10, 4), (50, 4)]
    return [
        partial(peaks, 21 if smoke else 300, budget),
        *(partial(margins, n, m, budget) for n, m in sizes),
    ]
