"""The default call beside SLICOT on public plants up to order 60, where both meet the request."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import control
import numpy as np

import polewright as pw
from designs import Design, firmer_designs
from harness import Row, Table, race, seconds
from peers import pairs_adjacent, sb01bd, slicot_single_input

GOALS = {"one input": (1.2, 3), "several inputs": (3, 12)}


def timed(design: Design, budget: float) -> tuple[float, float, list[str]] | None:
    A, B, poles = design.A, design.B, design.poles
    ours = partial(pw.place, A, B, poles, **({"discrete": True} if design.discrete else {}))
    real, imag = pairs_adjacent(poles)
    if B.shape[1] == 1:
        theirs = partial(slicot_single_input, A, B, real, imag)
        peer_gain = theirs()
    else:
        theirs = partial(control.place_varga, A, B, real + 1j * imag, dtime=design.discrete)
        peer_gain = sb01bd(A, B, poles, dtime=design.discrete)
    if not np.abs(peer_gain).max() < 1e100 or design.error(peer_gain) > 0.01:
        return None
    result = ours()
    if (error := design.error(result.gain)) > 0.01:
        raise SystemExit(f"wrong answer: the pole error on {design.name} is {error:.1e}")
    mine, peer = race(ours, theirs, budget=budget)
    times = [seconds(mine), seconds(peer), f"{mine / peer:.2f}"]
    errors = f"{error:.0e}, {design.error(peer_gain):.0e}"
    steps = ", ".join(step.strategy for step in result.trace)
    return mine, peer, [design.name, "{}, {}".format(*B.shape), *times, errors, steps]


def plants(kind: str, largest_order: int, budget: float) -> Iterator[Row | Table]:
    with warnings.catch_warnings(action="ignore"):
        found = [timed(d, budget) for d in firmer_designs(largest_order) if d.kind == kind]
    ranked = sorted(filter(None, found), key=lambda row: row[1] / row[0])
    if not ranked:
        return
    peer = "SLICOT ab01md + sb01md" if kind == "one input" else "control.place_varga"
    means = np.exp(np.log([row[:2] for row in ranked]).mean(axis=0))
    sizes = f"geometric mean of {len(ranked)} plants", "the worst of them"
    for size, times, goal in zip(sizes, (means, ranked[0][:2]), GOALS[kind], strict=True):
        yield Row(f"place, {kind}", size, peer, *times, goal, True, "poles within 1%")
    headings = ["plant", "n, m", "ours", "theirs", "ratio", "pole errors", "strategies"]
    yield Table(f"Each plant with {kind}", headings, [row[2] for row in ranked])


def cases(smoke: bool) -> list[Callable[[], Iterator[Row | Table]]]:
    return [partial(plants, kind, *((3, 0) if smoke else (60, 0.1))) for kind in GOALS]
