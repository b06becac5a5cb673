"""Right, or the call says why not: every design of tests/designs.py, beside the peers."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

import polewright as pw
from designs import Design, designs
from harness import Table
from peers import Real, sb01bd, scipy_gain

# SciPy takes minutes on a larger plant with several inputs.
LARGEST_FOR_SCIPY = 30


@dataclass(frozen=True)
class Outcome:
    error: float = np.inf
    sizes: tuple[float, float] = (np.inf, np.inf)  # of K and of B K
    said: str = ""

    @classmethod
    def of(cls, design: Design, K: Real, said: str = "") -> "Outcome":
        if not np.abs(K).max() < 1e100:
            return cls(said=said)
        return cls(design.error(K), (np.linalg.norm(K), np.linalg.norm(design.B @ K)), said)


def ours(design: Design) -> Outcome:
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            gain = design.our_gain()
        except pw.PolewrightError as error:
            return Outcome(said=str(error))
    return Outcome.of(design, gain, str(caught[0].message) if caught else "")


def peers(design: Design) -> list[Outcome]:
    A, B, poles = design.A, design.B, design.poles
    gains = [sb01bd(A, B, poles, dtime=design.discrete, alpha=design.alpha)]
    if design.alpha is None and len(A) <= LARGEST_FOR_SCIPY:
        gains.append(scipy_gain(A, B, poles))
    return [Outcome.of(design, K) for K in gains]


def faults(design: Design, mine: Outcome, theirs: list[Outcome]) -> dict[str, bool]:
    solved = [peer for peer in theirs if peer.error <= 0.01]
    is_dear = design.kind == "partial" and any(
        np.greater(mine.sizes, np.multiply(peer.sizes, 10)).all() for peer in solved
    )
    return {
        "missed in silence": mine.error > 0.01 and not mine.said,
        "refused or missed, but solved by a peer": mine.error > 0.01 and bool(solved),
        "ten times a peer's K and B K": is_dear,
    }


def compare(largest_order: int) -> Iterator[Table]:
    counts: dict[str, Counter[str]] = {}
    found = []
    for design in designs(largest_order):
        mine, theirs = ours(design), peers(design)
        wrong = faults(design, mine, theirs)
        facts = {
            "requests": True,
            "met": mine.error <= 0.01,
            "met, with a warning": mine.error <= 0.01 and bool(mine.said),
            "missed, with a warning": 0.01 < mine.error < np.inf and bool(mine.said),
            "refused": mine.error == np.inf,
            "met by place_varga": theirs[0].error <= 0.01,
            "missed by place_varga in silence": 0.01 < theirs[0].error < np.inf,
        }
        for fact, holds in (facts | wrong).items():
            counts.setdefault(fact, Counter())[design.kind] += int(holds)
        found += [f"{design.name}, {design.kind}: {fault}" for fault in wrong if wrong[fault]]
    kinds = ["few", "damped", "all", "partial"]
    rows = [[fact, *(str(count[kind]) for kind in kinds)] for fact, count in counts.items()]
    yield Table("Requests on both folders of plants, controller and observer", ["", *kinds], rows)
    if found:
        raise SystemExit("\n".join(["the promise is broken:", *found]))


def cases(smoke: bool) -> list[Callable[[], Iterator[Table]]]:
    return [partial(compare, 3 if smoke else 1000)]
