"""Bars, beams, membranes and ladders in SI units: is the first pair moved, and only that?"""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

import polewright as pw
from harness import Table
from meshes import error_of_moved_pair, si_plants

OUTCOMES = [
    "right",
    "right, with a warning",
    "missed, with a warning",
    "missed in silence",
    "refused",
]


def outcome(plant: tuple, selection: dict[str, object]) -> str:
    A, B, E, own = plant
    request = abs(own[0]) * np.array([-0.3 + 1j, -0.3 - 1j])
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = pw.place_partial(A, B, request, E=E, **selection)
        except pw.PolewrightError:
            return "refused"
    # Each that is listed as kept must be a pole. An overdamped one is the other root of its mode.
    listed = [z for z in result.kept_poles if z.imag > 0 or abs(z) < abs(own[0])]
    errors = [abs(own - z).min() / abs(z) for z in listed]
    if max([error_of_moved_pair(A, B, E, result.gain, request, own[1]), *errors]) < 1e-4:
        return "right, with a warning" if caught else "right"
    return "missed, with a warning" if caught else "missed in silence"


def compare(count: int | None) -> Iterator[Table]:
    counts: dict[str, Counter[str]] = {}
    for name, build in islice(si_plants(), count):
        plant, family = build(), "ladder" if "ladder" in name else name.split()[1]
        first = plant[3][0]
        for selection in [{"move": [1j * abs(first)]}] + [{"keep": "left"}] * bool(first.real > 0):
            counts.setdefault(family, Counter())[outcome(plant, selection)] += 1
    rows = [[family, *(str(found[kind]) for kind in OUTCOMES)] for family, found in counts.items()]
    yield Table("place_partial in SI units", ["", *OUTCOMES], rows)
    if any(found["missed in silence"] + found["refused"] for found in counts.values()):
        raise SystemExit(f"the promise is broken: {counts}")


def cases(smoke: bool) -> list[Callable[[], Iterator[Table]]]:
    return [partial(compare, 2 if smoke else None)]
