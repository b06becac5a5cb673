"""Every plant that has a request, through all of its inputs. Achieved poles are exact."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import polewright as pw
from harness import Table, verify
from oracles import EPS, exact_poles
from peers import Real, sb01bd, scipy_gain
from problems import eigenvector_condition, load_plants, pole_error

NAMES = ["ours", "SciPy", "sb01bd"]


@dataclass(frozen=True)
class Outcome:
    error: float = np.inf
    condition: float = np.inf
    gain: float = np.inf

    @property
    def refused(self) -> bool:
        return self.gain == np.inf

    def __str__(self) -> str:
        return (
            "refused"
            if self.refused
            else f"{self.error:.0e}, {self.condition:.2g}, {self.gain:.2g}"
        )


def evaluate(plant: dict[str, Any], K: Real) -> Outcome:
    if not np.isfinite(K).all():
        return Outcome()
    A, B = plant["A"], plant["B"]
    error = pole_error(exact_poles(A, B, K), plant["poles"])
    return Outcome(error, eigenvector_condition(A, B, K), float(np.linalg.norm(K)))


def ours(plant: dict[str, Any]) -> tuple[Outcome, bool]:
    """The outcome, and whether it came with a warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            gain = pw.place(plant["A"], plant["B"], plant["poles"]).gain
        except pw.UncontrollableError:
            return Outcome(), False
    return evaluate(plant, gain), bool(caught)


def compare(most: int | None) -> Iterator[Table]:
    rows, outcomes = [], []
    for plant in load_plants("poles")[:most]:
        mine, warned = ours(plant)
        peers = [
            evaluate(plant, f(plant["A"], plant["B"], plant["poles"])) for f in (scipy_gain, sb01bd)
        ]
        if not (mine.refused or warned):
            verify(mine.error, 0.01, f"the unannounced miss on {plant['name']}")
        if min(peer.error for peer in peers) <= 0.01:
            verify(mine.error, 0.01, f"the miss on {plant['name']}, which a peer solves,")
        outcomes.append([mine, *peers])
        rows.append([plant["name"], f"{mine}{' (warned)' * warned}", *map(str, peers)])
    yield Table("Pole error, conditioning and gain on each plant", ["plant", *NAMES], rows)

    def tenfold(x: Outcome, y: Outcome) -> bool:
        """Errors below eps, the rounding of the request itself, count as eps."""
        return 10 * max(x.error, EPS) < y.error and not y.refused

    questions: dict[str, Callable[[Outcome, Outcome], bool]] = {
        "placed within 1%": lambda x, _: x.error <= 0.01,
        "missed by more": lambda x, _: x.error > 0.01 and not x.refused,
        "refused": lambda x, _: x.refused,
        "over ten times as accurate as ours": tenfold,
        "under a tenth as accurate as ours": lambda x, mine: tenfold(mine, x),
    }
    counts = [
        [question, *(str(sum(holds(row[k], row[0]) for row in outcomes)) for k in range(3))]
        for question, holds in questions.items()
    ]
    yield Table(f"Over these {len(rows)} plants", ["", *NAMES], counts)


def cases(smoke: bool) -> list[Callable[[], Iterator[Table]]]:
    return [partial(compare, 3 if smoke else None)]
